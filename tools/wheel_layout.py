"""Build hook that puts the whole robot project inside one `tagshot` package."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDERS: tuple[str, ...] = ("commands", "compat", "config", "coprocessor", "deploy", "hardware")
FOLDERS += ("lib", "runtime", "sim", "subsystems", "tools")
FILES: tuple[str, ...] = ("robot.py", "robotcontainer.py", "robotcore.py", "constants.py")
FILES += ("simgui.json", "simgui-ds.json", "simgui-window.json")


class WheelLayout(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # runs from the checkout, so that edits take effect
            return
        root = Path(self.root)
        files = [root / name for name in FILES]
        for folder in FOLDERS:
            files += [path for path in (root / folder).rglob("*") if path.is_file()]
        include = build_data["force_include"]
        include[str(root / "tagshot.py")] = "tagshot/__init__.py"
        for path in files:
            if "__pycache__" not in path.parts:
                include[str(path)] = f"tagshot/{path.relative_to(root).as_posix()}"
