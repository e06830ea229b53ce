"""The .wpilog: NetworkTables' topics, and the record of each loop."""

from collections.abc import Iterable

import ntcore
from wpiutil.log import DataLog

from lib.camera import Camera, PhotonCamera

RECORD_KEY, RECORD_TYPE = "/Record", "tagshot:record"
# A camera has dozens of topics that change with every picture. Only these are worth their space.
CAMERA_TOPICS = (
    *("botpose_wpiblue", "botpose_orb_wpiblue", "results_msgpack", "rawBytes"),
    *("camerapose_robotspace_set", "hb", "heartbeat", "hw", "throttle_set", "fpsLimitRequest"),
)


def table_of(camera: Camera) -> str:
    return (
        f"/photonvision/{camera.name}/" if isinstance(camera, PhotonCamera) else f"/{camera.name}/"
    )


class LogFile:
    """Nothing here waits for the disk: WPILib's own thread writes it."""

    def __init__(self, log: DataLog, cameras: Iterable[Camera]) -> None:
        self._log, self._entry = log, log.start(RECORD_KEY, RECORD_TYPE)
        self._network = network = ntcore.NetworkTableInstance.getDefault()
        self._loggers: list[int] = []
        # Every topic that begins like one of these is logged, or has been left out.
        self._covered = tuple(map(table_of, cameras))
        for table in self._covered:
            for topic in CAMERA_TOPICS:
                self._start(table + topic)
        self._new_topics = ntcore.NetworkTableListenerPoller(network)
        self._new_topics.addListener(
            [""], ntcore.EventFlags.kPublish | ntcore.EventFlags.kImmediate
        )

    def add_record(self, data: bytes) -> None:
        self._log.appendRaw(self._entry, data, 0)

    def follow_new_topics(self) -> None:
        """WPILib can log all topics with a prefix, but not all except some. So each table is
        added as it appears."""
        for event in self._new_topics.readQueue():
            try:
                name = event.data.name
            except UnicodeDecodeError:
                continue
            if not name.startswith(self._covered):
                table = name[: name.find("/", 1) + 1]
                shares_with_cameras = any(each.startswith(table) for each in self._covered)
                self._start(name if shares_with_cameras else table)

    def close(self) -> None:
        self.follow_new_topics()
        self._new_topics.close()
        for logger in self._loggers:
            self._network.stopEntryDataLog(logger)

    def _start(self, prefix: str) -> None:
        self._covered += (prefix,)
        self._loggers.append(self._network.startEntryDataLog(self._log, prefix, f"NT:{prefix}"))
