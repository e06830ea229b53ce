import json
import shutil
from dataclasses import replace

import pytest

from commands.autos.library import PROJECT
from config import Auto
from tests.robots import robot_with


class Folder:
    """A team's own copy of deploy/pathplanner."""

    def __init__(self, path):
        self.path = shutil.copytree(PROJECT / Auto.folder, path)
        self.config = robot_with(gimbal=None, auto=Auto(folder=str(path)))

    def with_names(self, names):
        return replace(self.config, auto=replace(self.config.auto, names=names))

    def edit(self, name, change):
        data = json.loads((self.path / name).read_text())
        change(data)
        (self.path / name).write_text(json.dumps(data))

    def add_auto(self, name, *commands, choreo=False):
        """A plain string is a named command."""
        steps = [{"type": "named", "data": {"name": c}} if type(c) is str else c for c in commands]
        root = {"type": "sequential", "data": {"commands": steps}}
        text = json.dumps(
            {"version": "2025.0", "command": root, "resetOdom": True, "choreoAuto": choreo}
        )
        (self.path / "autos" / f"{name}.auto").write_text(text)


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "pathplanner")
