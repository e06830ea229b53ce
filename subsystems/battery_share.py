"""Gives the drivetrain whatever power the battery has to spare.

A battery's voltage falls by its resistance times the current, so the resistance says how many more
watts can be drawn before the voltage reaches a floor. The launcher is served first. The drive's
request may change direction and speed up only as far as the rest allows, and slows with none left.
"""

import math

from lib.battery import BatteryFit
from runtime.alerts import WARNING, Notice
from runtime.dashboard import Dashboard
from runtime.state import RobotState
from subsystems.shooter.launcher import Launcher

Motion = tuple[float, float, float]  # vx, vy and omega

FLOOR = 9.0  # volts. Much lower, a little more load makes the voltage collapse
HEADROOM = 2.0  # volts beyond its steady ones, with which the launcher recovers from each ball
LOWEST_FLOOR, LEAST_SAG = 7.3, 1.5  # a flat battery gets a lower floor, so that the robot moves
LOWEST_READING = 6.5  # volts, below which the outputs are off and there is nothing to learn
STIFF = 0.003  # ohms, below which no load matters
# Asking the wheels for 1 m/s more takes about this many watts at once, for each m/s of their speed.
WATTS_PER_STEP = 2400.0
STANDING_LOSS = 0.8  # m/s, added to that speed for the heat in the motors
STEERING_WATTS = 1200.0  # while the modules swing through a quarter turn
SWING = 0.25  # sine of the turn that the modules are always allowed in one loop
WHEEL_CIRCLE = 0.4  # metres from a typical robot's centre to a wheel
CRAWL = 0.2  # m/s that are never refused
LEAD = 0.2  # m/s ahead of its wheels at which a motor already spins its tread
OVERLOAD = 400.0  # watts short, at which the wheels are allowed no lead at all
WEAK, FLAT = 0.02, 11.5  # ohms with the wiring, and volts at rest, at which to change a battery
HELD_BACK, NOTICE_TIME = 1.0, 30.0  # seconds: of limiting before the alert, and that it stays


def _times(motion: Motion, factor: float) -> Motion:
    return motion[0] * factor, motion[1] * factor, motion[2] * factor


class BatteryShare:
    def __init__(self, launcher: Launcher, state: RobotState) -> None:
        self.fit = BatteryFit()
        self._launcher, self._state = launcher, state
        self._volts = 12.0
        self._last = self._sent = (0.0, 0.0, 0.0)  # m/s at the wheels: last loop's and this one's
        self._line = (1.0, 0.0, 0.0)  # the last direction sent, which the modules still lie along
        self._limited, self._held_back_for = False, 0.0
        self._notice, self._notice_until = Notice(WARNING), 0.0

    def update(self, now: float) -> None:
        """Once per loop, before anything drives."""
        inputs, dt = self._state.inputs, self._state.dt
        self._held_back_for += dt * self._limited
        self._last, self._limited = self._sent, False
        if (speed := math.hypot(*self._last)) > 1e-6:
            self._line = _times(self._last, 1 / speed)
        volts, watts = inputs.battery, 0.0
        for motor in inputs.motors.values():
            if motor.volts:
                watts += motor.volts * motor.amps * (1 + len(motor.followers))
        if volts > LOWEST_READING and math.isfinite(volts + watts + inputs.odometry.amps):
            amps = inputs.odometry.amps + watts / volts
            self.fit.observe(volts, amps, dt)
            # The currents lead the roboRIO's reading, so the lower of the two voltages is believed.
            self._volts = min(volts, self.fit.resting_volts - self.fit.ohms * amps)

    def share(self, vx: float, vy: float, omega: float) -> Motion:
        """As much of this request as the battery can pay for."""
        wanted = sent = (vx, vy, omega * WHEEL_CIRCLE)
        if self.fit.ohms > STIFF and math.hypot(*wanted) > 1e-6:
            spare = self._spare_watts()
            sent, steering_watts = self._steered(wanted, spare)
            top, speed = self._top_speed(spare, steering_watts), math.hypot(*sent)
            if speed > top:
                sent, self._limited = _times(sent, top / speed), True
        self._sent = sent
        return (vx, vy, omega) if sent is wanted else (sent[0], sent[1], sent[2] / WHEEL_CIRCLE)

    def check(self, now: float, dashboard: Dashboard) -> None:
        """A few times a second. A sound battery also limits the hardest driving, with no alert."""
        fit, inputs = self.fit, self._state.inputs
        dashboard.show("/Battery/Volts", round(inputs.battery, 1))
        dashboard.show("/Battery/DriveAmps", round(inputs.odometry.amps, 0))
        dashboard.show("/Battery/Milliohms", round(fit.ohms * 1000))
        dashboard.show("/Battery/RestingVolts", round(fit.resting_volts, 1))
        if self._held_back_for > HELD_BACK:
            self._held_back_for = 0.0
            if fit.ohms > WEAK or fit.resting_volts < FLAT:
                if now > self._notice_until:
                    self._notice.show(
                        f"Battery is weak ({fit.resting_volts:.1f} V at rest, "
                        f"{fit.ohms * 1000:.0f} milliohms), so the drive is held back: "
                        "change it, and check its terminals"
                    )
                self._notice_until = now + NOTICE_TIME
        if now > self._notice_until:
            self._notice.show("")

    def _steered(self, wanted: Motion, spare: float) -> tuple[Motion, float]:
        """The part of a request that the modules may turn to now, and the watts that takes.

        A module reverses its wheel for nothing, so only the line that it lies along matters.
        """
        along = sum(a * b for a, b in zip(wanted, self._line, strict=True))
        ahead = _times(self._line, along)
        across = (wanted[0] - ahead[0], wanted[1] - ahead[1], wanted[2] - ahead[2])
        sine, most = math.hypot(*across) / math.hypot(*wanted), max(spare / STEERING_WATTS, SWING)
        if sine <= most:
            return wanted, STEERING_WATTS * sine
        cosine, side = math.copysign(math.sqrt(1 - most * most), along), most / math.hypot(*across)
        x, y, turn = (a * cosine + b * side for a, b in zip(self._line, across, strict=True))
        return _times(
            (x, y, turn), x * wanted[0] + y * wanted[1] + turn * wanted[2]
        ), STEERING_WATTS * most

    def _top_speed(self, spare: float, steering_watts: float) -> float:
        last = math.hypot(*self._last)
        if spare < 0:  # perhaps it has hit something, and the wheels are far behind their request
            seen = self._state.inputs.odometry
            lead = LEAD * max(1 + spare / OVERLOAD, 0.0)
            last = min(last, math.hypot(seen.vx, seen.vy, seen.omega * WHEEL_CIRCLE) + lead)
        step = (spare - steering_watts) / (WATTS_PER_STEP * (last + STANDING_LOSS))
        return max(last + step, CRAWL)

    def _spare_watts(self) -> float:
        fit, launcher = self.fit, self._launcher
        motor, now = launcher.config.motor, launcher.inputs
        steady = motor.kv * launcher.kv_scale * launcher.target_rps
        floor = min(max(FLOOR, steady + HEADROOM), fit.resting_volts - LEAST_SAG)
        floor = max(floor, LOWEST_FLOOR)
        spare = floor * (self._volts - floor) / fit.ohms
        if launcher.rps < 0.8 * launcher.target_rps:  # it is about to take all that it may
            coming = motor.supply_limit * floor - now.volts * now.amps
            spare -= max(coming, 0.0) * (1 + len(motor.followers))
        return spare
