"""A student who follows the first power-on by the dashboard and a gamepad alone.

They see the true robot as a person does: late, and with a level, a tape and their eye for measure.
"""

import dataclasses
import math
import random
import re
from collections import deque
from contextlib import contextmanager
from unittest import mock

import sim.match
from config import Slide
from config.mechanisms import Positioned
from hardware.gamepad import Button
from tests.pit.conftest import FACING_THE_HUB, press

REACTION = 0.2  # seconds
LEVEL, EYE, TAPE, MARK = math.radians(0.3), math.radians(0.5), 0.001, 0.1  # sigmas; MARK in rad
BUMPERS = {1: Button.RIGHT_BUMPER, -1: Button.LEFT_BUMPER}


@contextmanager
def misdescribed(true, typed, start=FACING_THE_HUB, **options):
    """A match, in test mode, in which the robot is built as `true` and programmed with `typed`."""
    build = sim.match.World

    def built_otherwise(_, *args):
        world = build(true, *args)
        world.config = typed  # which the motor controllers are set up from
        for name, entry in typed.mechanisms.items():
            plant, motor = world.shooter.plants[name], true.mechanisms[name].motor
            plant.direction = 1 if entry.motor.inverted == motor.inverted else -1
            pairs = zip(plant.followers, entry.motor.followers, motor.followers, strict=True)
            for drive, as_typed, as_built in pairs:
                drive.direction = plant.direction * (1 if as_typed == as_built else -1)
        return world

    with mock.patch.object(sim.match, "World", built_otherwise):
        match = sim.match.Match(typed, start=start, **options)
    with match:
        match.world.shooter.held = 0
        match.run(0.4)
        match.set_mode("test")
        match.run(0.1)
        yield match


def value_at(config, line):
    return eval(line, {}, vars(config) | config.own)


def with_value(config, line, value):
    """Makes the edit that the guide names, such as `vision.cameras[1].yaw`."""
    keys = re.findall(r"\w+", line)
    return _replaced(config, ["own", *keys] if keys[0] in config.own else keys, value)


def _replaced(owner, keys, value):
    if not keys:
        return value
    key, *rest = keys
    if isinstance(owner, dict):
        return owner | {key: _replaced(owner[key], rest, value)}
    if isinstance(owner, tuple):
        i = int(key)
        return (*owner[:i], _replaced(owner[i], rest, value), *owner[i + 1 :])
    return dataclasses.replace(owner, **{key: _replaced(getattr(owner, key), rest, value)})


class Student:
    def __init__(self, match, true, seed=0):
        self.match, self.true, self.pad = match, true, match.operator
        self.shooter, self.rng = match.world.shooter, random.Random(seed)
        self.most_volts = 0.0

    def read(self, key):
        if key == "Do":
            return self.match.network.getEntry("/Pit/PowerOn/Do/infos").getStringArray([""])[0]
        return self.match.network.getEntry(f"/Pit/PowerOn/{key}").getString("")

    def findings(self, level):
        return self.match.network.getEntry(f"/Pit/PowerOn/Findings/{level}").getStringArray([])

    def changes(self):
        """Each line that the guide says to change, and its new value. Other failures give None."""
        found = {}
        for text in self.findings("errors"):
            line, equals, value = text.partition(": ")[0].partition(" = ")
            found[line] = eval(value, {"radians": math.radians}) if equals else None
        return found

    @property
    def step(self):
        """The part's title and the step's name."""
        return tuple(self.read("Step").partition(" (")[0].split(": "))

    def start(self):
        press(self.match, "First power-on")
        self.match.run(0.1)

    def follow(self, only=None):
        """To the end, skipping any part whose title is not in `only`."""
        self.start()
        while self.match.container.pit.running:
            before = self.read("Step")
            if only is None or self.step[0] in only:
                for _ in range(3):  # they try again if the note tells them to
                    if self.read("Step") == before:
                        self.do_step()
            else:
                self.tap(Button.Y)
            assert self.read("Step") != before, (before, self.read("Note"))
        return self.changes()

    def do_step(self):
        title, step = self.step
        name = "turret" if step == "turret" else title.lower().replace(" ", "_")
        if name in self.true.mechanisms:
            button = self._mechanism(name, step)
        else:
            button = getattr(self, f"_{name}")(step)
        self.tap(button or Button.A)

    def tap(self, button):
        self.match.tap(self.pad, button)

    def hold(self, direction, seconds, until=lambda: False):
        """They let go a moment after they see `until`, or the note that it has stopped."""
        match = self.match
        self.pad.hold(BUMPERS[direction])
        match.step()
        if match.run_until(lambda: self._watch() or until(), seconds) is not None:
            match.run(REACTION)
        self.pad.release_all()
        match.run(0.1)
        plants = self.shooter.plants.values()
        match.run_until(lambda: not any(abs(plant.velocity) > 1e-3 for plant in plants), 3.0)
        match.run(0.06)

    def enter(self, value):
        """By the D-pad, in the unit that the dashboard names."""
        unit = re.search(r"the number, in (\w+)", self.read("Buttons"))[1]
        size, fine, coarse = {"deg": (math.radians(1), 0.5, 5), "mm": (0.001, 1, 20)}[unit]
        number = self.match.network.getEntry("/Pit/PowerOn/Number")
        while abs(gap := value / size - number.getDouble(0)) > fine / 2 + 1e-6:
            if abs(gap) > coarse / 2:
                self.tap(Button.RIGHT if gap > 0 else Button.LEFT)
            else:
                self.tap(Button.UP if gap > 0 else Button.DOWN)

    def _watch(self):
        volts = [abs(plant.volts or 0) for plant in self.shooter.plants.values()]
        self.most_volts = max(self.most_volts, *volts)
        return "no farther" in self.read("Note")

    def _mechanism(self, name, step):
        entry, plant = self.true.mechanisms[name], self.shooter.plants[name]

        def where():
            if name == "turret":
                return self.shooter.turret_angle
            return (
                entry.from_count(plant.position)
                if isinstance(entry, Positioned)
                else plant.position
            )

        if step == "direction":
            way = self._which_way(where)
            return Button.Y if not way else Button.A if way > 0 else Button.B
        sigma = TAPE if isinstance(entry, Slide) else EYE if name == "turret" else LEVEL
        number = self.match.network.getEntry("/Pit/PowerOn/Number").getDouble(0)
        if step == "ratio":
            self._bring(where, where() + number * math.tau + self.rng.gauss(0, MARK), 2 * MARK)
        elif step == "power-on place":
            self._bring(where, entry.origin + self.rng.gauss(0, sigma), sigma)
        elif step.endswith("end"):
            self.hold(1 if "right bumper" in self.read("Do") else -1, 90)
            if "D-pad" in self.read("Buttons"):
                self.enter(self.rng.gauss(where(), sigma))
        else:
            mark = math.radians(number)
            # Only the turret's own part swaps the bumpers for them.
            way = self._which_way(where) if step == "turret" else 1
            if not self._bring(where, self.rng.gauss(mark, EYE), EYE, way):
                self.enter(self.rng.gauss(where(), EYE))
        return None

    def _which_way(self, where):
        """1 if the right bumper is positive, -1 if it is negative, and 0 if nothing moves."""
        for direction in (1, -1):
            before = where()
            self.hold(direction, 1.5, lambda before=before: abs(where() - before) > 0.03)
            if abs(where() - before) > 0.01:
                return direction if where() > before else -direction
        return 0

    def _bring(self, where, goal, near, way=1):
        """A long hold, and then taps, each shorter than the last if that went too far."""
        length, recent = 0.3, deque(maxlen=round(REACTION / self.match.config.period) + 3)
        for attempt in range(60):
            before = where()
            if abs(goal - before) <= near:
                return True
            direction = 1 if goal > before else -1

            def nearly_there(direction=direction):
                recent.append(where())
                return (goal - 2 * recent[-1] + recent[0]) * direction < 0

            if attempt:
                self.hold(direction * way, length)
            else:
                self.hold(direction * way, 120, nearly_there)
            moved, wanted = abs(where() - before), abs(goal - before)
            if attempt and moved < 1e-6 and length > 0.6:
                return False
            if attempt:
                length = min(length * 0.75 if moved > wanted else length + 0.02, 0.7)
        return False

    def _hood(self, step):
        servos, last = self.shooter.servos, deque(maxlen=15)

        def stopped():
            last.append(servos.angle)
            return len(last) == last.maxlen and last[0] == last[-1] and not self.read("Note")

        self.hold(1 if "right bumper" in self.read("Do") else -1, 15, stopped)
        self.enter(self.rng.gauss(servos.angle, LEVEL))

    def _beam_break(self, step):
        self.shooter.held, self.shooter._fed = (1, 0.9) if step == "blocked" else (0, 0.0)
        self.match.run(0.1)

    def _drivetrain(self, step):
        body = self.match.world.chassis
        x, y, heading = body.x, body.y, body.heading
        self.hold(1, 0.8)
        ahead = (body.x - x) * math.cos(heading) + (body.y - y) * math.sin(heading)
        turned = body.heading - heading
        self.hold(-1, 0.8)
        is_right = turned > 0.2 if step == "turn" else ahead > 0.12 and abs(turned) < 0.05
        return Button.A if is_right else Button.B

    def _cameras(self, step):
        if step == "sweep":
            if "Mend" in self.read("Note"):
                return Button.Y
            self.hold(1, 60, lambda: "Finished" in self.read("Note"))
        elif tag := re.search(r"tag (\d+)", self.read("Do")):
            self.enter(self.rng.gauss(self.match.world.field.layout.tags[int(tag[1])].z, TAPE))
        else:
            return Button.Y
        return None
