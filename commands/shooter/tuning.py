"""Trimming the shot between matches, and writing down the ones that scored."""

import math

from commands2 import Command, cmd

from commands.shooter.shooter import Shooter
from hardware.shot_store import MAX_TRIM, ShotStore
from hardware.storage import data_directory
from lib.aiming import Trim
from lib.maths import clamp
from runtime.alerts import INFO, WARNING, Notice

RPS_STEP, HOOD_STEP = 0.5, math.radians(0.5)
NOTICE_TIME = 5.0


class ShotTuning:
    def __init__(self, shooter: Shooter) -> None:
        self.store = ShotStore(data_directory())
        self.path = self.store.shot_path
        self._shooter = shooter
        hood = shooter.aiming.hood.config
        self._hood_moves = hood.min_angle < hood.max_angle
        saved = self.store.saved_trim
        shooter.planner.trim = Trim(saved.rps, saved.hood * self._hood_moves)
        self._notice, self._trim_notice, self._file_notice = (
            Notice(INFO),
            Notice(INFO),
            Notice(WARNING),
        )
        self._clear_at = 0.0

    def trim(self, rps_steps: int = 0, hood_steps: int = 0) -> Command:
        return cmd.runOnce(lambda: self.step(rps_steps, hood_steps))

    def nudge_hood(self, steps: int) -> Command:
        """Takes manual control, and moves the hood."""

        def nudge() -> None:
            self.start_manual()
            self.step(0, steps)

        return cmd.runOnce(nudge)

    def step(self, rps_steps: int, hood_steps: int) -> None:
        """Changes the manual shot if that is running, and otherwise the trim on the table."""
        shooter, rps, hood = self._shooter, rps_steps * RPS_STEP, hood_steps * HOOD_STEP
        trim = shooter.planner.trim
        if hood and not self._hood_moves:
            self._tell("The hood is fixed: trim the launcher with the D-pad's up and down")
        elif shooter.manual.running:
            shooter.manual.step(rps, hood)
        else:
            self._set_trim(
                Trim(
                    clamp(trim.rps + rps, -MAX_TRIM.rps, MAX_TRIM.rps),
                    clamp(round(trim.hood + hood, 9), -MAX_TRIM.hood, MAX_TRIM.hood),
                )
            )

    def clear_trim(self) -> None:
        self._set_trim(Trim())

    def toggle_manual(self) -> None:
        if self._shooter.manual.running:
            self._shooter.manual.cancel()
        else:
            self.start_manual()

    def start_manual(self) -> None:
        """Takes over from the present shot, if there is one, so that nothing jumps."""
        shooter = self._shooter
        if shooter.orchestrator.running and (shot := self._present_shot()):
            _, shooter.manual.rps, shooter.manual.hood_angle = shot
        shooter.manual.schedule()

    def record(self) -> None:
        shot = self._present_shot()
        if shot is None:
            self._tell("Shot not recorded: the distance to our hub is unknown, or this is a pass")
            return
        distance, rps, hood = shot[0], shot[1], math.degrees(shot[2])
        self.store.add_shot(distance, rps, hood)
        self._tell(f"Recorded {distance:.2f} m, {rps:.1f} rps, hood {hood:.1f} deg")

    def update(self, now: float) -> None:
        rps, hood = self._shooter.planner.trim
        self._trim_notice.show(
            f"Trims are in force: {rps:+.1f} rps, hood {math.degrees(hood):+.1f} deg. "
            "The operator's Back clears them"
            if rps or abs(hood) > 1e-6
            else ""
        )
        self._file_notice.show("; ".join(self._shooter.state.inputs.save_problems.values()))
        if now > self._clear_at:
            self._notice.show("")

    def close(self) -> None:
        self.store.close()

    def _set_trim(self, trim: Trim) -> None:
        self._shooter.planner.trim = trim
        self.store.save_trim(trim)

    def _present_shot(self) -> tuple[float, float, float] | None:
        """Distance, rps and hood, as they would be standing still."""
        shooter = self._shooter
        solution = shooter.planner.solution()
        if solution is None or not solution.at_hub:
            return None
        if not (solution.pose.trusted or shooter.camera.sees_hub):
            return None
        distance, trim = solution.aim.distance, shooter.planner.trim
        if shooter.manual.running:
            return distance, shooter.manual.rps, shooter.manual.hood_angle
        shot = shooter.planner.table.lookup(distance)
        return distance, shot.rps + trim.rps, math.radians(shot.hood_deg) + trim.hood

    def _tell(self, text: str) -> None:
        self._notice.show(text)
        self._clear_at = self._shooter.state.now + NOTICE_TIME
