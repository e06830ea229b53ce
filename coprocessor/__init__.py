"""The gimbal camera's detector and the radar page. None of it runs on the roboRIO."""
