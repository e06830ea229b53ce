"""`tagshot report`: what happened in a match, and what to mend."""
