"""Cameras that were late or slow, or whose lens is not as calibrated."""

from collections.abc import Callable, Iterator

from tools.match_report.finding import Finding, Severity
from tools.match_report.pictures import Pictures
from tools.match_report.played import Played

UNREPORTED, SLOW = 0.012, 0.056  # seconds. The network adds up to 6 ms to each
FEW_FRAMES = 27.0  # a second
WRONG_FOCAL, ENOUGH_TAGS = 0.01, 300
ENOUGH_DRIVING = 30.0  # metres. From one spot, a wrong lens and a misplaced tag look the same


def check(played: Played) -> list[Finding]:
    return [*_timing(played), *_lenses(played)]


def _added_latency(played: Played, camera: Pictures) -> float | None:
    """The seconds by which its pictures were older than it and the constants said."""
    learned = played.learned(f"/Vision/Learned/{camera.name}", 8)
    if learned is None or camera.mount is None or len(camera.tags) < ENOUGH_TAGS:
        return None
    return float(learned[6]) - camera.mount.latency


def _timing(played: Played) -> Iterator[Finding]:
    def those(
        measure: Callable[[Pictures], float | None], is_bad: Callable[[float], bool], form: str
    ) -> tuple[str, str]:
        """The part, and each camera's figure."""
        values = {camera.name: measure(camera) for camera in played.cameras}
        bad = {name: value for name, value in values.items() if value and is_bad(value)}
        part = f"Camera {next(iter(bad))}" if len(bad) == 1 else "Cameras"
        return part, ", ".join(f"{name} {form.format(value)}" for name, value in bad.items())

    def ms(seconds: float | None) -> float | None:
        return seconds and seconds * 1000

    part, figures = those(
        lambda c: ms(_added_latency(played, c)), lambda v: abs(v) > UNREPORTED * 1000, "{:+.0f} ms"
    )
    if figures:
        yield Finding(
            0.0,
            part,
            "unreported_latency",
            Severity.NOTE,
            "The cameras' latency is not as reported",
            f"Their pictures fit the robot's motion best with this added: {figures}.",
            "Run `tagshot calibrate`, or add that to each camera's `latency` in constants.py.",
        )
    part, figures = those(lambda c: ms(c.latency), lambda v: v > SLOW * 1000, "{:.0f} ms")
    if figures:
        yield Finding(
            0.0,
            part,
            "latency",
            Severity.NOTE,
            "Camera pictures arrive late",
            f"Their latency was: {figures}. So a push takes longer to show.",
            "Lower the resolution or the exposure, or raise the detector's downscale.",
        )
    part, figures = those(lambda c: c.fps, lambda v: v < FEW_FRAMES, "{:.0f} fps")
    if figures:
        yield Finding(
            0.0,
            part,
            "fps",
            Severity.NOTE,
            "Camera pictures are too few",
            f"The frame rate while tags were in view: {figures}.",
            "Lower the resolution or the exposure, and check that the camera is not hot.",
        )


def _lenses(played: Played) -> Iterator[Finding]:
    for camera in played.cameras if played.driven[-1] > ENOUGH_DRIVING else ():
        learned = played.learned(f"/Vision/Learned/{camera.name}", 8)
        error = 0.0 if learned is None else learned[7] - 1
        if abs(error) > WRONG_FOCAL and len(camera.tags) >= ENOUGH_TAGS:
            yield Finding(
                0.0,
                f"Camera {camera.name}",
                "focal",
                Severity.NOTE,
                f"The lens of {camera.name} is not as calibrated",
                f"Its distances to tags fit best with its focal length out by {error:+.1%}.",
                "Calibrate the lens again, at the resolution that it plays with.",
            )
