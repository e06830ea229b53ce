"""The robot and field as measured: deploy/calibration.json, and how it changes the constants."""
