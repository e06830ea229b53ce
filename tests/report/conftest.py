import json

import pytest

from sim.world.spec import BatterySpec, BuildSpec, CamerasSpec, Event, MountSpec, WorldSpec
from tests.report.logs import play_teleop
from tools import cli

FAULTY = WorldSpec(
    build=BuildSpec(turret_zero_deg=-6, launcher_kv=0.92, wheel_radius=1.06, pigeon_tilt_deg=-3),
    battery=BatterySpec(12.3, 0.026),
    cameras=CamerasSpec(unreported_latency_s=0.03, named={"limelight-a": MountSpec(yaw_deg=-5)}),
    events=(
        Event(0.0, "jam"),
        Event(14.0, "knock", camera="limelight-b", pitch_deg=-5),
        Event(20.0, "cover", seconds=5),
        Event(28.0, "turret_slip", deg=-9),
        Event(36.0, "push", seconds=0.6, x_m=0.0, y_m=-0.7),
    ),
)


@pytest.fixture(scope="session")
def faulty_log(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "faulty.wpilog"
    play_teleop(path, 44, FAULTY)
    return path


@pytest.fixture
def report(capfd, tmp_path):
    """Gives the JSON, or the one line of a refusal."""

    def run(log, *flags):
        capfd.readouterr()
        status = cli.main(["report", str(log), "--out", str(run.page), "--json", *map(str, flags)])
        out, err = capfd.readouterr()
        if status:
            assert status == 2 and len(err.splitlines()) == 1 and not out
            return err
        return json.loads(out)

    run.page = tmp_path / "report.html"
    return run
