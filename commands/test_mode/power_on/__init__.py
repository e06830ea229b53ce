"""The guided first power-on, which checks constants.py against the robot. Start in guide.py."""
