"""Points a robot at another team's deploy folder, in simulation."""

from dataclasses import replace
from pathlib import Path

from config.robot import RobotConfig
from lib.validation import ConstantsError
from runtime.pathplanner.files import choreo_folder
from runtime.pathplanner.json_files import files_in

DO_NOTHING = "Do Nothing"
IN_A_PROJECT = ("deploy", "src/main/deploy")  # RobotPy's, and Java's and C++'s
INSIDE = ("pathplanner", "choreo", "autos")


def with_deploy(config: RobotConfig, deploy: str | Path | None) -> RobotConfig:
    """`deploy` holds pathplanner/ and choreo/, or is a folder in it, or is the whole project."""
    if not deploy:
        return config
    root = Path(deploy).resolve()
    if not root.is_dir():
        raise ConstantsError(f"the deploy folder {deploy} is not there")
    root = next((root / each for each in IN_A_PROJECT if (root / each).is_dir()), root)
    is_deploy = any((root / each).is_dir() for each in INSIDE)
    if root.name in ("choreo", "autos", "paths") and not is_deploy:
        root = root.parent
    elif files_in(root, ".traj") and not (root / "choreo").is_dir():
        raise ConstantsError(f"the trajectories in {deploy} belong in a folder called choreo")
    elif files_in(root, ".auto") and not is_deploy:
        raise ConstantsError(f"the autos in {deploy} belong in a folder called autos, beside paths")
    folder = root if (root / "autos").is_dir() else root / "pathplanner"
    names = files_in(folder / "autos", ".auto") | files_in(choreo_folder(folder), ".traj")
    default = config.auto.default if config.auto.default in names else DO_NOTHING
    return replace(config, auto=replace(config.auto, folder=str(folder), default=default))
