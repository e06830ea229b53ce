"""Files from Tuner X import this name. It is here so that one can be dropped in unedited.

The robot's drive subsystem is in drivetrain.py.
"""

from phoenix6.swerve import SwerveDrivetrain

CommandSwerveDrivetrain = SwerveDrivetrain
