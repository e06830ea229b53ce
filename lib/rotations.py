"""Rotations as plain quaternions. WPILib's Rotation3d is several times too slow for the cameras."""

import math

Vector = tuple[float, float, float]
Rotation = tuple[float, float, float, float]  # w, x, y, z


def about(x: float, y: float, z: float) -> Rotation:
    """Around a vector, by its length."""
    angle = math.hypot(x, y, z) + 1e-12
    scale = math.sin(angle / 2) / angle
    return math.cos(angle / 2), x * scale, y * scale, z * scale


def from_angles(roll: float, pitch: float, yaw: float) -> Rotation:
    turn = math.cos(yaw / 2), 0.0, 0.0, math.sin(yaw / 2)
    return times(turn, times(about(0, pitch, 0), about(roll, 0, 0))) if roll or pitch else turn


def times(second: Rotation, first: Rotation) -> Rotation:
    (a, b, c, d), (w, x, y, z) = second, first
    return (
        a * w - b * x - c * y - d * z,
        a * x + b * w + c * z - d * y,
        a * y - b * z + c * w + d * x,
        a * z + b * y - c * x + d * w,
    )


def inverse(rotation: Rotation) -> Rotation:
    w, x, y, z = rotation
    return w, -x, -y, -z


def apply(rotation: Rotation, vector: Vector) -> Vector:
    (w, x, y, z), (a, b, c) = rotation, vector
    p, q, r = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
    return a + w * p + y * r - z * q, b + w * q + z * p - x * r, c + w * r + x * q - y * p


def axes(rotation: Rotation) -> tuple[Vector, Vector, Vector]:
    """Where forward, left and up end up."""
    w, x, y, z = rotation
    return (
        (1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)),
        (2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)),
        (2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)),
    )


def degrees(rotation: Rotation) -> Vector:
    """Roll, pitch and yaw."""
    w, x, y, z = rotation
    return (
        math.degrees(math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y))),
        math.degrees(math.asin(1.9999999999 * (w * y - z * x))),
        math.degrees(math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))),
    )
