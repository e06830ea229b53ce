"""The cameras, the pipeline, the stream and the routes, with no robot behind them."""

import contextlib
import queue
import socket
import subprocess
import sys
import threading
import time
from itertools import islice

import cv2
import numpy as np
import pytest

from coprocessor import cameras
from coprocessor.cameras import FileCamera, Picture, UsbCamera
from coprocessor.detector import Detector, DetectorSettings
from coprocessor.link import RobotLink
from coprocessor.pipeline import Pipeline
from coprocessor.stream import MAX_VIEWERS, Stream
from coprocessor.web import create_app
from tests.gimbal.helpers import free_port, wait_until
from tests.gimbal.live import ROOT
from tests.gimbal.test_detect import picture
from tools import cli

IMAGE = np.array(picture())


@pytest.fixture(scope="module")
def link():
    with contextlib.closing(RobotLink("127.0.0.1", free_port())) as link:
        yield link


@pytest.fixture(scope="module")
def detector():
    return Detector(DetectorSettings())


@pytest.fixture
def pipeline(detector, link):
    pipeline = Pipeline(detector, link)
    yield pipeline
    pipeline.stop()


@pytest.fixture
def client(link, pipeline):
    return create_app(link, pipeline, Stream(pipeline)).test_client()


class FakeCapture:
    """OpenCV's VideoCapture for a camera that lacks the largest mode."""

    plugged = True

    def __init__(self, device, backend):
        self.properties = {}
        self.set, self.get = self.properties.__setitem__, self.properties.get
        self.isOpened = self.grab = lambda: FakeCapture.plugged
        self.retrieve, self.release = self.read, lambda: None

    def read(self):
        width = min(self.get(cv2.CAP_PROP_FRAME_WIDTH), 1280)
        return True, np.full((self.get(cv2.CAP_PROP_FRAME_HEIGHT), width, 2), (77, 128), np.uint8)


def test_a_usb_camera_falls_back_to_a_smaller_mode_and_survives_unplugging(monkeypatch, pipeline):
    monkeypatch.setattr(cameras.cv2, "VideoCapture", FakeCapture)
    pipeline.start(UsbCamera("0", latency=0.02))
    result = wait_until(pipeline.latest)
    assert result.image.shape == (600, 960) and (result.image == 77).all()
    assert result.frame.time < result.finished - 0.02
    monkeypatch.setattr(FakeCapture, "plugged", False)
    wait_until(lambda: "unplugged" in pipeline.problem and not pipeline.latest())
    monkeypatch.setattr(FakeCapture, "plugged", True)
    wait_until(lambda: pipeline.latest() and not pipeline.problem)


def test_a_video_file_plays_over_and_over(tmp_path):
    path = tmp_path / "clip.avi"
    video = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"MJPG"), 100, (64, 48))
    for shade in (0, 100, 200):
        video.write(np.full((48, 64, 3), shade, np.uint8))
    video.release()
    with contextlib.closing(FileCamera(path)) as camera:
        assert [round(camera.grab().image.mean() / 100) for _ in range(5)] == [1, 2, 0, 1, 2]


def test_a_slow_detector_skips_to_the_newest_picture(pipeline, monkeypatch):
    class Camera:
        name, waiting, asked = "test", queue.Queue(), 0

        def grab(self):
            self.asked += 1
            return self.waiting.get(timeout=0.2)

        def close(self):
            pass

    camera, seen, may_finish = Camera(), [], threading.Event()
    monkeypatch.setattr(pipeline, "process", lambda p: seen.append(p.time) or may_finish.wait(30))
    camera.waiting.put(Picture(IMAGE, 0))
    pipeline.start(camera)
    wait_until(lambda: seen)
    for number in range(1, 10):
        camera.waiting.put(Picture(IMAGE, number))
    wait_until(camera.waiting.empty)
    asked = camera.asked
    wait_until(lambda: camera.asked > asked)
    may_finish.set()
    wait_until(lambda: len(seen) > 1)
    assert seen == [0, 9]


def test_clahe_rescues_a_dim_tag_and_blur_calms_noise(detector, link):
    dim = Picture((IMAGE // 11 + 10).astype(np.uint8), 0)
    noise = np.random.default_rng(1).integers(0, 3, IMAGE.shape, np.uint8)
    dim.image[:] += noise
    assert not Pipeline(detector, link).process(dim).tags
    assert Pipeline(detector, link, clahe=True).process(dim).tags
    blurring = Pipeline(detector, link, blur=True)
    blurring.process(dim)
    assert blurring.latest().image[:100].std() < dim.image[:100].std() / 1.5


def test_the_frame_route_gives_a_live_jpeg_with_overlays_or_an_error(client, pipeline):
    assert client.get("/api/frame").status_code == 503
    pipeline.process(Picture(IMAGE, 0))
    image = cv2.imdecode(np.frombuffer(client.get("/api/frame").data, np.uint8), cv2.IMREAD_COLOR)
    blue, green, _ = image[240, 448].astype(int)  # on the tag's left edge
    assert image.shape == (480, 640, 3) and green > blue + 50
    assert client.get("/api/state").json["camera"]["tags"][0]["id"] == 0


@pytest.mark.parametrize("viewers", [1, 3])
def test_all_viewers_together_stay_under_3_mbit_even_on_pure_noise(pipeline, monkeypatch, viewers):
    stream, noise = Stream(pipeline), np.random.default_rng(1).bytes(150_000)
    monkeypatch.setattr(stream, "jpeg", lambda: bytes(bytearray(noise)))
    clock = [0.0]  # waiting only moves this on
    monkeypatch.setattr("coprocessor.stream.time", type("", (), {"perf_counter": lambda: clock[0]}))
    monkeypatch.setattr(stream.closed, "wait", lambda s: clock.append(clock.pop() + max(s, 0)))
    turns = zip(*(stream.parts() for _ in range(viewers)), strict=False)
    sent = sum(len(part) for parts in islice(turns, 100) for part in parts)
    assert 2e6 < sent * 8 / clock[0] < 2.6e6


def test_the_stream_is_mjpeg_and_a_viewer_who_leaves_frees_a_seat(client, pipeline):
    pipeline.process(Picture(IMAGE, time.perf_counter()))
    viewers = [client.get("/api/stream") for _ in range(MAX_VIEWERS + 1)]
    assert [viewer.status_code for viewer in viewers] == [200] * MAX_VIEWERS + [503]
    assert viewers[0].mimetype == "multipart/x-mixed-replace"
    assert b"\r\n\r\n\xff\xd8" in b"".join(islice(viewers[0].response, 2))
    viewers[0].close()
    assert client.get("/api/stream").status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:8080"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
)
def test_commands_from_another_origin_are_refused(client, headers):
    assert client.post("/api/scan", json={}, headers=headers).status_code == 403


def test_only_well_formed_commands_are_passed_on(client):
    own = {"Host": "10.0.0.11:5805", "Origin": "http://10.0.0.11:5805"}
    reply = client.post("/api/track", json={"tag": 3}, headers=own)
    assert (reply.status_code, reply.json) == (503, {"error": "the robot is not connected"})
    assert client.post("/api/scan", data={"form": "1"}).status_code == 415
    assert client.get("/api/scan").status_code == 405
    assert client.post("/api/scan", json={"pad": "x" * 2000}).status_code == 413
    for body in ('{"pan": NaN, "tilt": 0}', '{"pan": 181, "tilt": 0}', '{"pan": 0}', "[]", "{"):
        reply = client.post("/api/move", data=body, content_type="application/json")
        assert reply.status_code == 400 and reply.json["error"]


def test_it_listens_on_loopback_unless_told_otherwise():
    args = cli.parse(["coprocessor"])
    assert (args.host, args.port, args.server) == ("127.0.0.1", 5805, ("127.0.0.1", 5810))


def test_a_bad_video_gives_one_line_and_none_from_its_decoder(tmp_path):
    (tmp_path / "notes.mp4").write_text("hello")
    options = ["--server", f"127.0.0.1:{free_port()}", "--port", "0"]
    command = [
        sys.executable,
        "tagshot.py",
        "coprocessor",
        *options,
        "--camera",
        tmp_path / "notes.mp4",
    ]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert result.returncode == 2 and result.stderr.count("\n") == 1
    assert "neither a picture nor a video" in result.stderr


def test_bad_options_give_one_line(tmp_path, capfd):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for options, cause in (
            (["--camera", str(tmp_path / "missing.png")], "missing.png"),
            (["--port", str(taken.getsockname()[1])], "cannot listen"),
            (["--port", "70000"], "--port"),
            (["--server", "a b"], "HOST or HOST:PORT"),
            (["--size", "big"], "960x600"),
        ):
            safe = ["--server", f"127.0.0.1:{free_port()}", "--port", "0"]
            assert cli.main(["coprocessor", *safe, *options]) == 2
            error = capfd.readouterr().err
            assert error.count("\n") == 1 and cause in error, error
