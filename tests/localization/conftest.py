import pytest

from constants import RobotConfig
from tests.localization.helpers import HandCamera, Paper
from tools.bench.pose.drive import Rig, with_cameras


@pytest.fixture
def paper():
    return Paper().settled()


@pytest.fixture
def rig():
    """All four simulated cameras, enabled, with a pose."""
    with Rig(RobotConfig(), seed=1) as rig:
        rig.enabled = True
        rig.run(1.0)
        yield rig


@pytest.fixture
def camera():
    with Rig(with_cameras(("limelight-b",)), seed=1) as rig:
        rig.enabled = True
        camera = HandCamera(rig)
        yield camera
        camera.close()
