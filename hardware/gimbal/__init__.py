"""The gimbal's serial port, its camera's topic and its saved files."""
