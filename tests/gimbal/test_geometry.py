import math
from itertools import islice
from math import degrees, radians

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lib.gimbal.calibration import Calibration
from lib.gimbal.camera_frame import CameraFrame, Detection
from lib.gimbal.compass import from_azimuth, to_azimuth
from lib.gimbal.lens import Ray, fit_fov
from lib.gimbal.tag_map import Sweep, View
from lib.gimbal.tracking import reachable_pan, search_offsets, smooth, stops_between
from lib.maths import wrap

quick = settings(derandomize=True, deadline=None, max_examples=100, database=None)
angles = st.floats(-10, 10)
STOPS = (-radians(179.9), radians(179.9))
TAG = Detection(3, (960.0, 600.0), ((940, 620), (980, 620), (980, 580), (940, 580)), 0.0, 2.0)
FRAME = CameraFrame(1.5, 1920, 1200, 1.0, [TAG])


def test_azimuth_is_clockwise_degrees_and_bearing_is_anticlockwise_radians():
    assert to_azimuth(math.pi / 2) == 270
    assert from_azimuth(90) == pytest.approx(-math.pi / 2)
    assert to_azimuth(1e-9) == 0


@quick
@given(angles)
def test_a_bearing_survives_the_trip_to_an_azimuth(bearing):
    assert 0 <= to_azimuth(bearing) < 360
    assert abs(wrap(from_azimuth(to_azimuth(bearing)) - bearing)) < 1e-4


def test_pixel_to_angle_is_an_arctangent():
    bearing, _ = Ray(0.5, 0, 3, 0, 0).direction(radians(66))
    assert degrees(bearing) == pytest.approx(-17.99, abs=0.01)  # the linear rule gives 16.5


def test_a_camera_that_looks_up_spreads_its_bearings():
    bearing, elevation = Ray(1, 0, 3, 0, radians(60)).direction(radians(90))
    assert bearing == pytest.approx(-math.atan(2))
    assert elevation == pytest.approx(math.asin(math.sin(radians(60)) / math.sqrt(2)))


@quick
@given(st.floats(30, 120), angles)
def test_the_fit_recovers_any_field_of_view(fov, tag_bearing):
    edge = math.tan(radians(fov) / 2)
    rights = (-0.8, -0.3, 0.1, 0.5, 0.9)
    rays = [Ray(right, 0, 3, tag_bearing + math.atan(right * edge), 0) for right in rights]
    fitted, scatter = fit_fov(rays, radians(66), 0)
    assert degrees(fitted) == pytest.approx(fov, abs=0.01) and scatter < 1e-4


def test_bearings_either_side_of_the_seam_average_to_the_seam():
    sweep = Sweep()
    for bearing in (179, -179):
        sweep.add(View.of(FRAME, radians(bearing), 0, radians(66), 0))
    assert abs(degrees(sweep.tag_map(radians(66), 0)[3].bearing)) == pytest.approx(180)


def test_smoothing_blends_6_percent_of_a_small_error_and_42_of_a_large_one():
    assert smooth(0, 1e-4, 0.02) / 1e-4 == pytest.approx(0.06, abs=0.001)
    assert smooth(0, 1, 0.02) == pytest.approx(0.42)
    assert smooth(0, 2, 0.04) == pytest.approx(smooth(smooth(0, 2, 0.02), 2, 0.02))
    assert smooth(3.0, -3.0, 0.02) > 3.0


def test_past_its_stop_the_pan_waits_and_then_goes_the_long_way_round():
    def pan(wanted, present):
        return degrees(reachable_pan(radians(wanted), radians(present), *STOPS, radians(20)))

    assert pan(-170, 175) == pytest.approx(179.9)
    assert pan(-150, 179.9) == pytest.approx(-150)
    assert pan(170, -150) == pytest.approx(-179.9)


@quick
@given(angles, st.floats(-1, 1), st.floats(0.5, 3.14))
def test_the_pan_is_always_between_its_stops_and_does_not_flap(wanted, present, limit):
    pan = reachable_pan(wanted, present * limit, -limit, limit, 0.4)
    assert -limit <= pan <= limit
    assert reachable_pan(wanted, pan, -limit, limit, 0.4) == pytest.approx(pan, abs=1e-9)


def test_a_search_covers_55_degrees_each_way_and_then_the_whole_circle():
    offsets = [round(degrees(offset)) for offset in islice(search_offsets(), 19)]
    assert sorted(offsets[:12]) == list(range(-55, 56, 10))
    assert all(any(abs(wrap(radians(a - o))) < radians(25) for o in offsets) for a in range(360))


def test_stops_include_both_ends():
    assert stops_between(1, -1, 0.6) == [1, 0.5, 0, -0.5, -1]
    assert stops_between(1, 1, 0.6) == [1]


def test_the_north_offset_is_minus_the_markers_azimuth():
    saved = Calibration(north=from_azimuth(50)).to_json()
    assert saved["north_offset_deg"] == 310
    assert to_azimuth(Calibration.from_json(saved).north) == 50


def test_a_frame_survives_the_trip_to_the_robot():
    assert CameraFrame.parse(FRAME.pack()) == FRAME


@settings(quick, max_examples=400)
@given(st.integers(0, 17), st.floats(), st.sampled_from([18, 18, 18, 5, 17, 0]))
def test_a_damaged_frame_is_refused_or_safe_to_use(index, value, length):
    values = FRAME.pack()
    values[index] = value
    try:
        frame = CameraFrame.parse(values[:length])
    except ValueError:
        return
    view = View.of(frame, 0, 0, radians(66), 0.03)
    assert all(math.isfinite(sum(place)) for place in view.places.values())
