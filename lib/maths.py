"""Small helpers for angles and limits."""

import math


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def wrap(angle: float) -> float:
    """The same direction, between -pi and pi."""
    return (angle + math.pi) % math.tau - math.pi


def rotate(x: float, y: float, angle: float) -> tuple[float, float]:
    """The vector turned anticlockwise."""
    cos, sin = math.cos(angle), math.sin(angle)
    return x * cos - y * sin, x * sin + y * cos


def circular_mean(angles: list[float]) -> float:
    return math.atan2(sum(map(math.sin, angles)), sum(map(math.cos, angles)))
