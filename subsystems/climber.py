"""A climber that reaches up and then pulls. It is built for an Arm or Slide named `climber`."""

from commands2 import Command

from subsystems.mechanism.positioned import PositionedMechanism


class Climber(PositionedMechanism):
    def reach(self) -> Command:
        return self.move_to(self.high)

    def pull(self) -> Command:
        return self.move_to(self.low)
