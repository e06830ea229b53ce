"""Programs written against release 0.1 still run test mode's routines."""

import compat  # noqa: F401, I001  (it serves the names below)
from commands.pit import PitTools
from commands.pit.check import check_camera
from commands.pit.check_shooter import check_hood, check_turret, check_wheels
from commands.pit.sysid import sysid
from commands.pit.sysid_rigs import RIGS

from tests.pit.conftest import play, run_routine, status


def test_the_released_routines_work_on_the_released_parts(pit):
    parts, results, cameras = (
        pit.container.parts,
        pit.container.pit.results,
        pit.config.vision.cameras,
    )
    play(pit, check_turret(parts, cameras, results))
    play(pit, check_hood(parts, results))
    play(pit, check_wheels(parts, results))
    play(pit, check_camera(parts, "limelight-b", results))
    assert results.named("PASS") == ["Turret", "limelight-b"]
    assert sorted(results.named("WATCH")) == ["Feeder", "Hood", "Intake", "Launcher"]


def test_the_released_command_and_rigs_work(blind):
    robot, states = blind.container, set()
    robot.pit.cancel()
    robot.pit.close()
    robot.pit = PitTools(blind.config, robot.parts)
    robot.pit.schedule()
    blind.step()
    run_routine(blind, "Pit check")
    assert "passed" in status(blind)
    for _ in sysid(robot.parts, "hood", RIGS["hood"](robot.parts)):
        states.add(blind.network.getEntry("/SysId/hood/state").getString(""))
        blind.step()
    assert len(states - {"", "none"}) == 4
