"""Lets Elastic fetch its layout from the robot."""

import wpilib
from wpinet import WebServer

ELASTIC_PORT = 5800


def serve_layout() -> None:
    """A simulation opens no port: there, Elastic opens the file itself."""
    if wpilib.RobotBase.isReal():
        WebServer.getInstance().start(ELASTIC_PORT, wpilib.getDeployDirectory())
