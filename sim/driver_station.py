"""The Driver Station and its gamepads, as a script or a test works them."""

import math

import hal
from wpilib.simulation import DriverStationSim

from config import Drive
from config.swerve import top_speed
from hardware.gamepad import Button
from lib.game import Alliance

LEFT_X, LEFT_Y, LEFT_TRIGGER, RIGHT_TRIGGER, RIGHT_X = range(5)
_TRIGGERS = {Button.LEFT_TRIGGER: LEFT_TRIGGER, Button.RIGHT_TRIGGER: RIGHT_TRIGGER}
_D_PAD = {Button.UP: 0, Button.RIGHT: 90, Button.DOWN: 180, Button.LEFT: 270}


class SimPad:
    def __init__(self, port: int, config: Drive) -> None:
        self.port = port
        self._config = config
        self.plug_in()

    def plug_in(self) -> None:
        self._set_counts(axes=6, buttons=10, hats=1)
        self.release_all()

    def unplug(self) -> None:
        self.release_all()
        self._set_counts(axes=0, buttons=0, hats=0)

    def release_all(self) -> None:
        DriverStationSim.setJoystickButtons(self.port, 0)
        DriverStationSim.setJoystickPOV(self.port, 0, -1)
        for axis in range(6):
            self.set_axis(axis, 0.0)

    def set_axis(self, axis: int, value: float) -> None:
        DriverStationSim.setJoystickAxis(self.port, axis, value)

    def hold(self, button: Button, down: bool = True) -> None:
        if button in _TRIGGERS:
            self.set_axis(_TRIGGERS[button], float(down))
        elif button in _D_PAD:
            DriverStationSim.setJoystickPOV(self.port, 0, _D_PAD[button] if down else -1)
        else:
            DriverStationSim.setJoystickButton(self.port, int(button).bit_length(), down)

    def release(self, button: Button) -> None:
        self.hold(button, down=False)

    def sticks(self, forward: float = 0.0, left: float = 0.0, turn_left: float = 0.0) -> None:
        """Stick travel from -1 to 1, as the driver sees it."""
        self.set_axis(LEFT_Y, -forward)
        self.set_axis(LEFT_X, -left)
        self.set_axis(RIGHT_X, -turn_left)

    def steer(self, forward: float, left: float, turn_rate: float = 0.0) -> None:
        """Moves the sticks as a practised driver would for these speeds, in m/s and rad/s."""
        speed = math.hypot(forward, left)
        travel = self._travel(speed / top_speed()) / speed if speed else 0.0
        self.sticks(
            forward * travel, left * travel, self._travel(turn_rate / self._config.max_turn_rate)
        )

    def _travel(self, share: float) -> float:
        deadband = self._config.deadband
        size = deadband + (1 - deadband) * math.sqrt(min(abs(share), 1.0))
        return math.copysign(size, share) if share else 0.0

    def _set_counts(self, axes: int, buttons: int, hats: int) -> None:
        DriverStationSim.setJoystickAxisCount(self.port, axes)
        DriverStationSim.setJoystickButtonCount(self.port, buttons)
        DriverStationSim.setJoystickPOVCount(self.port, hats)


def set_alliance(alliance: Alliance | None) -> None:
    stations = {
        Alliance.BLUE: hal.AllianceStationID.kBlue1,
        Alliance.RED: hal.AllianceStationID.kRed1,
    }
    DriverStationSim.setAllianceStationId(
        stations[alliance] if alliance else hal.AllianceStationID.kUnknown
    )


def set_mode(mode: str) -> None:
    """One of "disabled", "auto", "teleop" and "test"."""
    if mode not in ("disabled", "auto", "teleop", "test"):
        raise ValueError(f"no such mode: {mode}")
    DriverStationSim.setDsAttached(True)
    DriverStationSim.setAutonomous(mode == "auto")
    DriverStationSim.setTest(mode == "test")
    DriverStationSim.setEnabled(mode != "disabled")
