"""Everything that the cameras and odometry are fitted for, apart from the robot's path."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from lib.camera import Camera
from tools.calibrate.stretch import Stretch

# How far from its typed value each is expected to be. Clear evidence may take it much farther.
PLACE, ANGLE, LATENCY = 0.03, math.radians(2), 0.03
FOCAL, RANGE_SCALE = 0.015, 0.002
STRUCTURE, TAG = 0.015, 0.005
TURRET_OFFSET = math.radians(10)
# The turret's offset is found afresh this often (seconds), since it may slip or be zeroed again.
TURRET_WINDOW = 20.0
MOUNT = ("x", "y", "z", "roll", "pitch", "yaw", "latency")
CAMERA = (*MOUNT, "focal", "range_scale")


class Unknowns:
    """One vector of values. Most attributes are indices into it."""

    def __init__(
        self,
        cameras: Sequence[Camera],
        pivot: complex,
        tags: np.ndarray,
        structures: Mapping[int, str],
        parts: Sequence[Stretch],
    ) -> None:
        self._typed: list[float] = []
        self._spread: list[float] = []
        self.official = tags
        self.on_turret = np.array([camera.on_turret for camera in cameras])
        spreads = (PLACE,) * 3 + (ANGLE,) * 3 + (LATENCY, FOCAL, RANGE_SCALE)
        self.cameras = np.array(
            [
                [
                    self._add(s, getattr(c, name, 0.0))
                    for name, s in zip(CAMERA, spreads, strict=True)
                ]
                for c in cameras
            ]
        )
        self.pivot = np.array([self._add(PLACE, pivot.real), self._add(PLACE, pivot.imag)])
        self.turret_lag = self._add(0.005)  # seconds by which its logged angle is early
        self.wheel_scale, self.gyro_scale = self._add(0.03, 1.0), self._add(0.005, 1.0)
        # Tread creeps, so the wheels run ahead of the robot: by seconds, and more for each m/s.
        self.lead, self.lead_per_speed = self._add(0.02), self._add(0.01)
        shifts = {name: self._add_place(STRUCTURE) for name in sorted(set(structures.values()))}
        nowhere = next(iter(shifts.values()))  # for numbers that are not tags
        self.structures = np.array(
            [shifts.get(structures.get(n, ""), nowhere) for n in range(len(tags))]
        )
        self.tags = np.array([self._add_place(TAG) for _ in tags])
        self.gyro_bias = {id(part): self._add(math.radians(0.1)) for part in parts}
        self._windows = {
            id(part): np.array(
                [
                    self._add(TURRET_OFFSET)
                    for _ in range(max(round(np.ptp(part.time) / TURRET_WINDOW), 1))
                ]
            )
            for part in parts
        }
        self.typed, self.spread = np.array(self._typed), np.array(self._spread)
        # A turret that is off its zero and a camera that is turned on it look just the same. So
        # the turret's angle is measured from this camera's, and only a ball can tell them apart.
        self.turret_camera = next((i for i, c in enumerate(cameras) if c.on_turret), None)
        if self.turret_camera is not None:
            self.spread[self.cameras[self.turret_camera, MOUNT.index("yaw")]] = 1e-6
        self.value = self.typed.copy()
        self.sigma = self.spread.copy()

    def turret_offsets(self, part: Stretch, times: np.ndarray) -> np.ndarray:
        """The index of how far the turret was from its logged angle, at each time."""
        windows = self._windows[id(part)]
        share = (times - part.time[0]) / np.ptp(part.time)
        return windows[(share * len(windows)).astype(int).clip(0, len(windows) - 1)]

    def tag_places(self) -> np.ndarray:
        return self.official + self.value[self.structures] + self.value[self.tags]

    def is_shown(self, index: int | np.ndarray) -> np.ndarray:
        """Whether the logs say much more about it than was known before."""
        return self.sigma[index] < 0.5 * self.spread[index]

    def _add(self, spread: float, typed: float = 0.0) -> int:
        self._typed.append(typed)
        self._spread.append(spread)
        return len(self._typed) - 1

    def _add_place(self, spread: float) -> list[int]:
        return [self._add(spread) for _ in "xyz"]
