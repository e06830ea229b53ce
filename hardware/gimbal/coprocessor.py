"""What arrives from the coprocessor over NetworkTables: camera frames and the page's requests."""

import ntcore

from lib.gimbal import topics

MAX_REQUEST_SIZE = 1000  # bytes


class Coprocessor:
    def __init__(self) -> None:
        tables = ntcore.NetworkTableInstance.getDefault()
        options = ntcore.PubSubOptions(periodic=0.01)
        self._frames = tables.getDoubleArrayTopic(topics.FRAME).subscribe([], options)
        options = ntcore.PubSubOptions(pollStorage=8, sendAll=True, periodic=0.02)
        self._requests = tables.getStringTopic(topics.REQUEST).subscribe("", options)

    def is_connected(self) -> bool:
        return self._frames.exists()

    def new_frame(self) -> tuple[float, ...] | None:
        """The newest one, once."""
        updates = self._frames.readQueue()
        return tuple(updates[-1].value) if updates else None

    def new_requests(self) -> tuple[bytes, ...]:
        samples = self._requests.readQueue()
        return tuple(filter(None, map(_bytes_of, samples))) if samples else ()

    def close(self) -> None:
        self._frames.close()
        self._requests.close()


def _bytes_of(sample: ntcore.TimestampedString) -> bytes:
    try:
        return sample.value.encode()[:MAX_REQUEST_SIZE]
    except UnicodeDecodeError as error:
        return error.object[:MAX_REQUEST_SIZE]
