"""The benchmark's trials. Each draws real pictures, runs the real detector and asks the truth."""

import contextlib
import math
import random
import socket
import time
from collections.abc import Iterator

import commands2
import cv2
import ntcore
import numpy as np

from commands.gimbal import CalibrateFov, PointGimbal, ScanTags, TrackTag
from config.load import load_robot
from coprocessor import stream
from coprocessor.cameras import FRAME_RATE, MODES, Picture
from coprocessor.detector import Detector, DetectorSettings
from coprocessor.link import RobotLink
from coprocessor.pipeline import Pipeline
from lib.gimbal.calibration import Calibration
from lib.gimbal.camera_frame import CameraFrame
from lib.gimbal.tracking import smooth
from lib.layout import TAG_SIZE, Layout, Tag
from lib.maths import rotate, wrap
from sim.gimbal.device import TRUE_FOV, TrueView
from sim.gimbal.render import Renderer
from sim.gimbal.scene import Pinhole, Scene, slant, tag_corners
from tools.gimbal.rig import Rig

Size = tuple[int, int]
Figures = dict[str, float]

HUB_TAG = 26  # on the blue hub, facing the blue drivers
VISIBLE_RANGE, VISIBLE_SLANT = 7.0, math.radians(60)  # the range is for 1920 pixels across


def field_scene() -> Scene:
    return Scene.of_field(Layout.official(load_robot().layout))


class RenderedEye:
    """The coprocessor's work for a Rig, without its threads or its network."""

    def __init__(self, scene: Scene, size: Size, seed: int) -> None:
        cv2.setNumThreads(1)
        self.scene = scene
        self.renderer = Renderer(scene, size, seed)
        self.detector = Detector(DetectorSettings())
        self.history: list[tuple[TrueView, CameraFrame]] = []

    def __call__(self, view: TrueView, calibration: Calibration) -> CameraFrame:
        tags = self.detector.detect(self.renderer.render(view), calibration)
        frame = CameraFrame(view.time, *self.renderer.size, calibration.distance_scale, tags)
        self.history.append((view, frame))
        return frame

    def visible(self) -> set[int]:
        """By geometry alone: whole in some picture, near enough, unhidden and not edge-on."""
        size, found = self.renderer.size, set()
        for view, _ in self.history[::3]:
            camera = Pinhole(view, size)
            for tag_id, tag in self.scene.layout.tags.items():
                near = math.dist(tag[:3], camera.eye) < VISIBLE_RANGE * size[0] / 1920
                if tag_id not in found and near and slant(tag, view) < VISIBLE_SLANT:
                    corners = tag_corners(tag, TAG_SIZE * 10 / 8)
                    blocks = self.scene.blocks
                    hidden = (block.hides(camera.eye, at) for block in blocks for at in corners)
                    if camera.sees(corners) and not any(hidden):
                        found.add(tag_id)
        return found


@contextlib.contextmanager
def before_the_hub(seed: int, size: Size, rate: float) -> Iterator[tuple[Rig, RenderedEye]]:
    """Somewhere in the blue zone, facing any way."""
    chance, eye = random.Random(seed), RenderedEye(field_scene(), size, seed)
    with Rig(eye, seed) as rig:
        rig.x, rig.y = chance.uniform(1.6, 2.4), chance.uniform(2.6, 5.4)
        rig.heading, rig.picture_period = chance.uniform(-math.pi, math.pi), 1 / rate
        rig.step()
        rig.gimbal.aim(0.0, rig.config.search_pitch)
        yield rig, eye


def true_bearing(rig: Rig, tag: Tag) -> float:
    x, y = rotate(*rig.config.position[:2], rig.heading)
    return math.atan2(tag.y - rig.y - y, tag.x - rig.x - x)


def scan(seed: int, size: Size = MODES[0], rate: float = 10) -> Figures:
    figures: Figures = {"scan_count": 0, "scan_missed": 0}
    for name, calibration in (("scan", Calibration()), ("calibrated_scan", Calibration(TRUE_FOV))):
        with before_the_hub(seed, size, rate) as (rig, eye):
            rig.gimbal.store.calibration = calibration
            rig.finish(ScanTags(rig.gimbal))
            tag_map, tags, visible = rig.gimbal.store.tag_map, eye.scene.layout.tags, eye.visible()
            errors = [wrap(tag_map[i].bearing - true_bearing(rig, tags[i])) for i in tag_map]
            figures[f"{name}_error_deg"] = math.degrees(max(map(abs, errors), default=math.pi))
            figures["scan_count"] += len(visible)
            figures["scan_missed"] += len(visible - tag_map.keys())
    return figures


def distance(seed: int, pictures: int = 100) -> Figures:
    """One tag, 1 to 5 m away, slanted up to 50 degrees about any axis, anywhere in the picture."""
    chance, tag = random.Random(seed), Tag(8.0, 4.0, 1.1, 0.0)
    eye = RenderedEye(Scene(Layout(16.5, 8.1, {7: tag})), MODES[0], seed)
    errors = []
    while len(eye.history) < pictures:
        # Half of the pictures are at the limits of the range, and half at the limit of slant.
        far = chance.choice((1.0, 5.0, chance.uniform(1, 5), chance.uniform(1, 5)))
        tilt, axis = math.radians(min(chance.uniform(0, 100), 50)), chance.uniform(0, math.tau)
        x, aside = far * math.cos(tilt), far * math.sin(tilt)
        y, z = aside * math.cos(axis), aside * math.sin(axis)
        pitch = math.asin(z / far) + chance.uniform(-0.4, 0.4)
        yaw = math.atan2(-y, -x) + chance.uniform(-0.6, 0.6)
        view = TrueView(0, tag.x + x, tag.y + y, tag.z + z, chance.uniform(-0.1, 0.1), pitch, yaw)
        camera = Pinhole(view, MODES[0])
        if not camera.sees(tag_corners(tag, TAG_SIZE * 10 / 8)):
            continue
        ahead, left, _ = camera.local(np.array(tag[:3]))
        azimuth = math.degrees(math.atan2(-left, ahead))
        for found in eye(view, Calibration(TRUE_FOV)).tags:
            by_width = TAG_SIZE * camera.focal / found.width
            linear = (found.center[0] / MODES[0][0] - 0.5) * math.degrees(TRUE_FOV)
            distances = found.distance / far - 1, by_width / far - 1
            errors.append((*distances, found.azimuth - azimuth, linear - azimuth))
    names = "distance_error", "baseline_distance_error"
    names_deg = "bearing_error_deg", "baseline_bearing_error_deg"
    worst = dict(zip((*names, *names_deg), map(float, np.abs(errors).max(axis=0)), strict=True))
    return worst | {"distance_count": pictures, "distance_missed": pictures - len(errors)}


def face_the_hub(rig: Rig, eye: RenderedEye, off_by: float) -> None:
    rig.heading = 0.0
    rig.heading = true_bearing(rig, eye.scene.layout.tags[HUB_TAG]) + off_by
    rig.run(0.8)


def field_of_view(seed: int, size: Size = MODES[0], rate: float = 10) -> Figures:
    with before_the_hub(seed, size, rate) as (rig, eye):
        face_the_hub(rig, eye, random.Random(seed).uniform(-0.15, 0.15))
        rig.finish(CalibrateFov(rig.gimbal))
        fitted = rig.gimbal.store.calibration.fov

        def sees_tag(pan: float) -> bool:
            rig.finish(PointGimbal(rig.gimbal, pan, rig.config.search_pitch))
            return any(tag.id == HUB_TAG for tag in eye(rig.world.view(), Calibration()).tags)

        # The baseline: the span of pan over which the tag is seen, found by halving.
        rig.eye, span = None, 0.0
        for lost in (math.radians(55), math.radians(-55)):
            seen = 0.0
            for _ in range(8):
                middle = (seen + lost) / 2
                seen, lost = (middle, lost) if sees_tag(middle) else (seen, middle)
            span += abs(seen)
    return {
        "fov_error_deg": math.degrees(abs(fitted - TRUE_FOV)),
        "baseline_fov_error_deg": math.degrees(abs(span - TRUE_FOV)),
    }


def smoothed_pan(rig: Rig) -> commands2.Command:
    """The baseline: the same sightings and blend, but smoothing the pan itself."""
    gimbal = rig.gimbal

    def follow() -> None:
        if place := gimbal.known.get(HUB_TAG):
            wanted = place.bearing - gimbal.heading_at(gimbal.now)
            gimbal.aim(smooth(gimbal.head.target[0], wanted, rig.period), place.elevation)

    return gimbal.run(follow)


def turn_back_and_forth(rig: Rig, eye: RenderedEye, seconds: float) -> Figures:
    start, first = rig.now, len(eye.history)
    while rig.now - start < seconds:  # 135 degrees to each side, reversing at once
        rig.turn_rate = math.radians(90) * (-1) ** int((rig.now - start + 1.5) / 3)
        rig.step()
    tag, pictures = eye.scene.layout.tags[HUB_TAG], eye.history[first:]
    seen = sum(any(found.id == HUB_TAG for found in frame.tags) for _, frame in pictures)
    off = np.degrees([wrap(math.atan2(tag.y - v.y, tag.x - v.x) - v.yaw) for v, _ in pictures])
    rig.turn_rate = 0.0
    return {
        "in_view": seen / len(pictures),
        "off_centre_deg": float(np.abs(off).mean()),
        "most_off_centre_deg": float(np.abs(off).max()),
    }


def tracking(
    seed: int, size: Size = MODES[0], rate: float = 25, seconds: float = 12, baseline: bool = True
) -> Figures:
    figures: Figures = {}
    for prefix in ("baseline_", "") if baseline else ("",):
        with before_the_hub(seed, size, rate) as (rig, eye):
            face_the_hub(rig, eye, 0.2)
            (smoothed_pan(rig) if prefix else TrackTag(rig.gimbal, HUB_TAG)).schedule()
            rig.run(0.8)
            for name, value in turn_back_and_forth(rig, eye, seconds).items():
                figures[prefix + name] = value
            if not prefix:
                figures["found_again_s"] = hide_and_seek(rig, eye, seed)
    return figures


def hide_and_seek(rig: Rig, eye: RenderedEye, seed: int) -> float:
    """While the tag is hidden the robot crosses to the hub's other side. Gives up after 20 s."""
    eye.renderer.hidden.add(HUB_TAG)
    rig.y = 5.4 if rig.y < 4 else 2.6
    rig.run(random.Random(seed).uniform(1, 4))
    eye.renderer.hidden.clear()
    start = rig.now
    while not rig.gimbal.activity.message.startswith("Tracking") and rig.now - start < 20:
        rig.step()
    return rig.now - start


@contextlib.contextmanager
def connected_link() -> Iterator[RobotLink]:
    """A link to a server of its own, so that the cost of publishing is counted."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = ntcore.NetworkTableInstance.create()
    server.startServer("", "127.0.0.1", 0, port)
    link = RobotLink("127.0.0.1", port)
    try:
        deadline = time.perf_counter() + 10
        while link.clock_offset() is None:
            if time.perf_counter() > deadline:
                raise OSError("NetworkTables could not connect on this computer")
            time.sleep(0.02)
        yield link
    finally:
        link.close()
        server.stopServer()
        ntcore.NetworkTableInstance.destroy(server)


def cost(seed: int, pictures: int = 100) -> Figures:
    """CPU time from a grey picture to published tags, with one viewer watching the stream."""
    chance, eye = random.Random(seed), RenderedEye(field_scene(), MODES[0], seed)
    bare = whole = 0.0
    with connected_link() as link:
        pipeline = Pipeline(eye.detector, link)
        viewer = stream.Stream(pipeline)
        for i in range(pictures):
            x, y, yaw = chance.uniform(1, 2.5), chance.uniform(2, 6), chance.uniform(-0.5, 0.5)
            image = eye.renderer.render(TrueView(0, x, y, 0.45, 0, -0.17, yaw))
            for whole_turn in (i % 2 == 0, i % 2 == 1):  # whichever goes second has a warm cache
                start = time.process_time()
                if not whole_turn:
                    eye.detector.bare.detect(image.data)
                    bare += time.process_time() - start
                    continue
                pipeline.process(Picture(image, time.perf_counter()))
                if i * stream.MAX_RATE % FRAME_RATE < stream.MAX_RATE:
                    viewer.jpeg()
                whole += time.process_time() - start
    return {"detector_ms": bare / pictures * 1000, "pipeline_ms": whole / pictures * 1000}
