"""One PhotonVision camera's NetworkTables topics.

No time server is run for it. A packet says how long before sending its picture was taken, and
NetworkTables says when it was sent by the robot's clock, so the coprocessor's own is never used.
"""

import math

import ntcore

from hardware.camera import CameraLink, every_value
from hardware.inputs import CameraInputs, Packet
from lib.camera import Camera
from lib.history import History
from lib.layout import Layout
from lib.localization.frames import Frame
from lib.maths import wrap
from lib.photon.packets import TYPE, latency
from lib.photon.poses import PoseSolver
from lib.photon.tags import tags_in
from lib.tag_arrays import NO_TAGS, Tags

RESTING_FPS, NO_LIMIT = 5, -1
PROBLEM_SECONDS = 1.0  # for which every picture with tags must be useless, before an alert
OTHER_FORMAT = "sends packets in a format that Tagshot cannot read: install PhotonVision 2026"


class PhotonVision(CameraLink):
    def __init__(self, camera: Camera, layout: Layout) -> None:
        super().__init__(camera)
        table = ntcore.NetworkTableInstance.getDefault().getTable(f"photonvision/{camera.name}")
        self._topic = table.getRawTopic("rawBytes")
        self._packets = self._topic.subscribe(TYPE, b"", every_value())
        prompt, repeated = (
            ntcore.PubSubOptions(periodic=0.01),
            ntcore.PubSubOptions(keepDuplicates=True),
        )
        self._heartbeat = table.getIntegerTopic("heartbeat").subscribe(-1, prompt)
        self._fps_limit = table.getIntegerTopic("fpsLimitRequest").publish(repeated)
        self._solver = PoseSolver(camera, layout)
        self._headings, self._heading = History(30), 0.0
        self._fps, self._preferred_tag = NO_LIMIT, -1
        self._sound_at = math.inf  # when the solver last had no problem
        self._newest: Packet | None = None
        self._newest_tags = NO_TAGS

    def read(self, poses: bool, tags: bool) -> CameraInputs:
        newest = None
        if tags:
            sample = self._packets.getAtomic()
            newest = sample.time / 1e6, sample.value
        if not poses:
            return CameraInputs(newest_packet=newest)
        packets = [(sample.time / 1e6, sample.value) for sample in self._packets.readQueue()]
        # NetworkTables gives a subscriber nothing at all from a topic of another type.
        kind = TYPE if packets else self._topic.getTypeString()
        return CameraInputs(self._read_heartbeat(), None, None, None, packets, newest, kind)

    def tags(self, inputs: CameraInputs) -> Tags | None:
        if (packet := inputs.newest_packet) is None:
            return None
        if packet != self._newest:
            self._newest = arrived, data = packet
            self._newest_tags = tags_in(arrived - self.camera.latency, data, self._preferred_tag)
        return self._newest_tags

    def send_heading(self, degrees: float, microseconds: int) -> None:
        """PhotonVision takes no heading. It is kept here, for solving a pose from one tag."""
        if math.isfinite(degrees):
            self._heading += wrap(math.radians(degrees) - self._heading)
            self._headings.add(microseconds / 1e6 + self.camera.latency, self._heading)

    def throttle(self, skipped_frames: int) -> None:
        paced = max(math.ceil(1.1 * self._full_fps / (skipped_frames + 1)), RESTING_FPS)
        self._fps = RESTING_FPS if self._resting else paced if skipped_frames else NO_LIMIT
        self._send_settings()

    def prefer_tag(self, tag: int | None) -> None:
        self._preferred_tag, self._newest = -1 if tag is None else tag, None

    def _decode(self, now: float, inputs: CameraInputs) -> list[Frame]:
        solver, heading_at = self._solver, self._headings.at
        frames = []
        for arrived, packet in self._needed(inputs.packets or (), latency):
            frames.append(solver.frame(arrived, packet, heading_at))
            if not solver.problem or now < self._sound_at:
                self._sound_at = now
        if inputs.packet_type not in ("", TYPE):
            self.problem = OTHER_FORMAT
        else:
            lasting = self.online and now - self._sound_at > PROBLEM_SECONDS
            self.problem = solver.problem if lasting else ""
        return frames

    def _read_heartbeat(self) -> float:
        beat = self._heartbeat.get()
        return beat if beat >= 0 else math.nan

    def _send_settings(self) -> None:
        self._fps_limit.set(self._fps)
