"""The gimbal on the whole robot, where the heading comes from the real pose estimator."""

import contextlib
import math

import ntcore

from commands.gimbal import TrackTag
from lib.gimbal import topics
from tests.gimbal.helpers import QuickEye, field_tags


def test_it_tracks_a_hub_tag_while_the_driver_turns_and_strafes(match):
    gimbal, eye = match.container.gimbal, QuickEye({26: field_tags()[26]})
    topic = ntcore.NetworkTableInstance.getDefault().getDoubleArrayTopic(topics.FRAME)
    with contextlib.closing(topic.publish()) as frames:

        def take_a_picture():
            frames.set(eye(match.world.gimbal.view(), gimbal.store.calibration).pack())

        TrackTag(gimbal, 26).schedule()
        match.run(1.5, take_a_picture)
        eye.sightings.clear()
        headings = []
        for turn, seconds in ((90, 1.5), (-90, 3), (90, 1.5)):
            match.driver.steer(0, -0.2, math.radians(turn))
            match.run(seconds, take_a_picture)
            headings.append(match.world.truth.heading)
    assert headings[0] - headings[1] > math.radians(200)
    assert all(26 in seen for _, seen in eye.sightings)
    assert gimbal.notice.text == gimbal.camera_notice.text == ""


def test_the_robot_drives_on_with_its_gimbal_unplugged(match):
    match.world.gimbal.unplug()
    start = match.world.truth.y
    match.driver.steer(0, 1.0)
    match.run(1.5)
    assert match.world.truth.y - start > 1
    assert match.container.gimbal.notice.text.startswith("Gimbal: cannot open")
