"""The guided routine that gathers what `tagshot calibrate` needs. It runs in test mode."""
