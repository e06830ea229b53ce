"""Watches what belongs to no one mechanism: the battery, the gamepads, the log disk, the clock."""

from lib.game import hub_schedule
from runtime.alerts import WARNING, Notice
from runtime.gamepad import Gamepad
from runtime.state import RobotState

BROWNOUT_VOLTS, BROWNOUT_NOTICE = 7.0, 5.0
RESTART_NOTICE = 10.0
SHIFT_WARNING, SHIFT_RUMBLE = 3.0, 0.6  # seconds before a change, and of rumble


class Health:
    def __init__(self, state: RobotState, driver: Gamepad, operator: Gamepad) -> None:
        self._state = state
        self._pads = {"Driver": driver, "Operator": operator}
        self._battery, self._pad_notice, self._disk = Notice(), Notice(), Notice(WARNING)
        self._browned_out_until = 0.0
        self._restart = Notice(WARNING)
        self._restart_until: float | None = None
        self._teleop_time = 0.0

    def check_battery(self, now: float) -> None:
        """A brownout can be over in a few loops, so this runs in every one."""
        volts = self._state.inputs.battery
        if volts < BROWNOUT_VOLTS:
            self._battery.show(f"Brownout: the battery fell to {volts:.1f} V")
            self._browned_out_until = now + BROWNOUT_NOTICE

    def check_often(self, now: float) -> None:
        if now > self._browned_out_until:
            self._battery.show("")
        self._warn_of_shift()
        if self._restart_until is None:  # a fresh boot is never enabled from its first loops
            self._restart_until = now + RESTART_NOTICE if self._state.enabled else 0.0
        self._restart.show(
            "Robot code restarted while enabled" if now < self._restart_until else ""
        )

    def check_seldom(self, now: float) -> None:
        inputs = self._state.inputs
        self._pad_notice.show(
            "; ".join(
                f"{name}'s gamepad is unplugged (port {pad.port})"
                for name, pad in self._pads.items()
                if not inputs.station.gamepads_connected[pad.port]
            )
        )
        self._disk.show(inputs.log_problem)

    def _warn_of_shift(self) -> None:
        """Rumbles shortly before our hub turns on or off; without game data, before every shift."""
        state = self._state
        before, self._teleop_time = self._teleop_time, state.teleop_time
        changes = [time for period in state.inactive_periods for time in period]
        if not changes and state.on_field:
            changes = list(hub_schedule.SHIFT_CHANGES)
        if any(before < change - SHIFT_WARNING <= self._teleop_time for change in changes):
            for pad in self._pads.values():
                pad.rumble(SHIFT_RUMBLE)
