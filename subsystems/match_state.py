"""What the Driver Station says about the match, read once per loop."""

from wpilib import DriverStation

from lib import hub_schedule
from lib.field import Alliance, Field
from runtime.alerts import WARNING, Notice

SLOW_PERIOD = 0.2  # seconds between looks at what seldom changes
GAME_DATA_DUE = 5.0  # seconds into teleop


class MatchState:
    def __init__(self, field: Field) -> None:
        self.field = field
        self.side = field.blue  # ours: blue until the Driver Station says otherwise
        self.now = 0.0
        self.dt = 0.0  # measured, and at most 0.1 s
        self.enabled = self.teleop = self.autonomous = self.on_field = False
        self.inactive_periods: tuple[tuple[float, float], ...] = ()
        self._teleop_start = 0.0
        self._last_clock = -1.0
        self._slow_due = 0.0
        self._alliance_notice, self._data_notice = Notice(WARNING), Notice(WARNING)

    def update(self, now: float) -> None:
        self.now, self.dt = now, min(max(now - self.now, 0.0), 0.1)
        was = (self.enabled, self.teleop)
        self.enabled = DriverStation.isEnabled()
        self.teleop = self.enabled and DriverStation.isTeleop()
        if self.teleop and not was[1]:
            self._teleop_start, self._last_clock = now, -1.0
        if now >= self._slow_due or was != (self.enabled, self.teleop):
            self._slow_due = now + SLOW_PERIOD
            self.autonomous = self.enabled and DriverStation.isAutonomous()
            self.on_field = DriverStation.isFMSAttached()
            self._read_alliance()
            self._read_schedule()

    @property
    def teleop_time(self) -> float:
        return self.now - self._teleop_start if self.teleop else 0.0

    def hub_counts(self, seconds_from_now: float) -> bool:
        """Whether a ball that reaches our hub then will count."""
        return hub_schedule.will_count(self.teleop_time + seconds_from_now, self.inactive_periods)

    def _read_alliance(self) -> None:
        alliance = DriverStation.getAlliance()
        if alliance is not None:
            red = alliance == DriverStation.Alliance.kRed
            self.side = self.field.side(Alliance.RED if red else Alliance.BLUE)
        unknown = f"Alliance is unknown: playing as {self.side.alliance.value}"
        self._alliance_notice.show(unknown if alliance is None else "")

    def _read_schedule(self) -> None:
        # Before teleop the message may be left over from anything, so it is never remembered.
        message = DriverStation.getGameSpecificMessage() if self.teleop else ""
        first = hub_schedule.first_inactive(message)
        self.inactive_periods = hub_schedule.inactive_periods(self.side.alliance, first)
        missing = first is None and self.teleop_time > GAME_DATA_DUE
        self._data_notice.show("No valid game data: treating our hub as active" if missing else "")
        if not self.teleop:
            return
        # The field's clock has whole seconds, so it only rescues our own after a restart. Away
        # from the field it may count up instead.
        clock = DriverStation.getMatchTime()
        if 0 < clock <= hub_schedule.TELEOP_LENGTH and (self.on_field or clock < self._last_clock):
            elapsed = hub_schedule.TELEOP_LENGTH - clock
            if abs(elapsed - self.teleop_time) > 1.5:
                self._teleop_start = self.now - elapsed
        self._last_clock = clock
