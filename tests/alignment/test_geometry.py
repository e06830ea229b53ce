import math
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from robotpy_apriltag import AprilTagField

from lib.alignment.bumpers import Bumpers
from lib.alignment.heading_lock import HeadingLock
from lib.alignment.route import crosses, route
from lib.alignment.steering import Speeds, bearing, stopping_speed
from lib.alignment.targets import Goals, nearest
from lib.camera import Sighting
from lib.game import Field, Structure, targets
from lib.layout import Layout
from lib.maths import rotate, wrap
from lib.pose import Odometry
from lib.tag_tracker import TagTracker
from sim.world.collisions import overlaps

FIELD = Field(Layout.official(AprilTagField.k2026RebuiltWelded))
BUMPERS = Bumpers(FIELD, 0.86, 0.86)
INCH = 0.0254
quick = settings(derandomize=True, max_examples=150, deadline=None, database=None)
angles = st.floats(-math.pi, math.pi)
places = st.tuples(st.floats(0.5, 8.0), st.floats(0.5, 7.5))


def touches(x, y, heading, field=FIELD):
    return any(overlaps(field, x, y, heading, 0.43, 0.43))


def test_tags_1_to_16_are_reds():
    for structure in Structure:
        assert all(max(t.tags) <= 16 for t in targets(FIELD, FIELD.red, structure))
        assert all(min(t.tags) >= 17 for t in targets(FIELD, FIELD.blue, structure))


def test_reds_outpost_is_blues_turned_half_a_turn_and_not_its_mirror_image():
    (blue,), (red,) = (targets(FIELD, side, Structure.OUTPOST) for side in (FIELD.blue, FIELD.red))
    assert (red.x, red.y) == pytest.approx((FIELD.length - blue.x, FIELD.width - blue.y), abs=0.01)


@pytest.mark.parametrize(("x", "y", "tag"), [(3, 1, 28), (6, 1, 17), (3, 7, 23), (6, 7, 22)])
def test_the_trench_tag_is_the_one_that_faces_the_robot(x, y, tag):
    assert nearest(targets(FIELD, FIELD.blue, Structure.TRENCH), x, y).tags == (tag,)


@pytest.mark.parametrize("layout", ["k2026RebuiltWelded", "k2026RebuiltAndyMark"])
@pytest.mark.parametrize("inches", [10, 30, 36, 48, 97, 120])
def test_no_goal_overlaps_a_structure_whatever_the_distance(layout, inches, alliance):
    field = Field(Layout.official(getattr(AprilTagField, layout)))
    bumpers, side = Bumpers(field, 0.86, 0.86), field.side(alliance)
    for structure in Structure:
        for target in targets(field, side, structure):
            for step in range(12):
                x, y = target.x + math.cos(step / 2), target.y + math.sin(step / 2)
                goal = Goals(bumpers, target, inches * INCH, 0.06).for_robot_at(x, y)
                if structure is Structure.HUB and inches < 90 and goal is None:
                    continue  # inside the hub, or on a bump all the way round
                assert not touches(*goal, field)


def test_a_hub_goal_97_inches_from_its_tags_slides_clear_of_the_tower():
    (hub,) = targets(FIELD, FIELD.blue, Structure.HUB)
    distance = 97 * INCH + 0.604
    assert touches(hub.x - distance, hub.y, 0.0)
    goal = Goals(BUMPERS, hub, distance, 0.06).for_robot_at(3.0, hub.y)
    assert not touches(*goal)
    assert math.hypot(goal.x - hub.x, goal.y - hub.y) == pytest.approx(distance)
    assert goal.x < 2.0


@quick
@given(places, places)
def test_a_route_keeps_a_square_robot_off_every_structure(start, goal):
    assume(BUMPERS.fits(*start, 0.0, 0.03) and BUMPERS.fits(*goal, 0.0, 0.03))
    points = route(FIELD, start, goal, BUMPERS.radius)
    assert points[-1] == goal
    for leg in pairwise((start, *points)):
        assert not any(crosses(box, *leg, 0.43, 0.43) for box in FIELD.obstacles)


@quick
@given(places, angles, angles, st.floats(-4, 4))
def test_the_guard_stops_a_robot_that_is_driven_blindly(start, heading, direction, omega):
    x, y = start
    assume(not any(overlaps(FIELD, x, y, heading, 0.45, 0.45)))
    wanted = Speeds(3 * math.cos(direction), 3 * math.sin(direction), omega)
    for _ in range(80):
        vx, vy, rate = BUMPERS.guard(x, y, heading, wanted, 0.06, 6.0)
        x, y, heading = x + vx * 0.02, y + vy * 0.02, heading + rate * 0.02
        assert not touches(x, y, heading)


def test_the_guard_leaves_a_robot_in_the_open_alone():
    assert BUMPERS.guard(8.0, 4.0, 0.3, Speeds(3.0, 1.0, 2.0), 0.06, 6.0) == (3.0, 1.0, 2.0)


@quick
@given(st.floats(0, 10), st.floats(1, 10), st.floats(0, 0.3))
def test_the_stopping_speed_stops_in_just_that_distance(distance, braking, reaction):
    speed = stopping_speed(distance, braking, reaction)
    assert speed * reaction + speed**2 / (2 * braking) == pytest.approx(distance, abs=1e-9)


@quick
@given(angles, st.floats(1, 5), st.floats(-4, 4), st.floats(-4, 4))
def test_a_bearings_rate_is_its_derivative(direction, distance, vx, vy):
    dx, dy = rotate(distance, 0.0, direction)
    now, rate = bearing(dx, dy, vx, vy)
    later, _ = bearing(dx - vx * 1e-6, dy - vy * 1e-6, vx, vy)
    assert rate == pytest.approx(wrap(later - now) / 1e-6, abs=1e-3)


def test_the_heading_lock_turns_the_short_way_within_its_limits_and_does_not_overshoot():
    lock, goal = HeadingLock((4.0, 0.0, 0.1), 1.5, 3.0, 0.0), -2.0
    heading, rates, errors = 2.5, [0.0], []
    for _ in range(150):
        rates.append(lock.turn_rate(wrap(heading), rates[-1], goal, 0.0, 0.02))
        heading += rates[-1] * 0.02
        errors.append(wrap(goal - heading))
    assert max(rates) == pytest.approx(1.5)
    assert max(abs(b - a) for a, b in pairwise(rates)) <= 3.0 * 0.02 + 1e-9
    assert min(errors) > -math.radians(0.5) and abs(errors[-1]) < math.radians(0.1)


def track(tags, spin=0.0, latency=0.06, flip_every=0):
    """The tracker's last answer for a robot at (2, 4.5) whose odometry began somewhere else."""
    layout = FIELD.layout.tags
    tracker = TagTracker({tag: layout[tag] for tag in tags})
    for step in range(30):
        now = 10 + step * 0.02
        then = spin * (now - latency - 10)
        seen = [
            Sighting(
                now - latency,
                tag,
                *rotate(layout[tag].x - 2, layout[tag].y - 4.5, -then),
                wrap(layout[tag].yaw - then + bool(flip_every and step % flip_every == 0)),
            )
            for tag in tags
        ]
        odometry = Odometry(now, -7.0, 3.0, wrap(2.9 + spin * (now - 10)), 0, 0, spin, spin)
        pose = tracker.update(odometry, seen)
    return pose, spin * (now - 10)


@pytest.mark.parametrize("tags", [(25,), (25, 26)])
def test_a_sighting_is_added_to_the_heading_at_capture_time(tags):
    pose, heading = track(tags, spin=2.0)  # the present heading would be 7 degrees out
    assert (pose.x, pose.y, pose.heading) == pytest.approx((2, 4.5, heading), abs=1e-6)


def test_a_tags_yaw_that_sometimes_flips_does_not_move_the_pose():
    pose, _ = track((26,), flip_every=4)
    assert (pose.x, pose.y, pose.heading) == pytest.approx((2, 4.5, 0), abs=1e-6)
