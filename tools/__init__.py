"""The `tagshot` command. Never runs on the roboRIO."""
