"""The NetworkTables topics that the robot and the coprocessor share."""

FRAME = "/Gimbal/Camera/Frame"  # from the coprocessor: see camera_frame.py
REQUEST = "/Gimbal/Request"  # from the coprocessor: see requests.py
STATE = "/Gimbal/State"  # from the robot: all that the page shows, as JSON
CONNECTED = "/Gimbal/Connected"
SIM_VIEW = "/Sim/GimbalView"  # from the simulated world, for `--camera sim`

VERSION = 1  # of FRAME, REQUEST and STATE
