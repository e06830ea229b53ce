"""Follows docs/own-mechanism.md, word for word, in a copy of the project."""

import json
import re

import pytest

from tests.deployment.conftest import PROJECT, copy_upload, python

TRY_IT = """
import json, os
from hardware.gamepad import Button
from sim.match import Match
with Match() as match:
    entry, plant, found = match.config.own["winch"], match.world.shooter.plants["winch"], {}
    match.run(0.5)
    match.set_mode("teleop")
    for button in (Button.RIGHT, Button.LEFT):
        match.driver.hold(button)
        match.run(2.0)
        found[button.name] = entry.from_count(plant.position)
    found["alerts"] = match.alerts()
    found["logged"] = match.network.getEntry("/Mechanisms/Winch/Position").getDouble(-1)
    found["sysid"] = match.network.getTopic("/Pit/Run/SysId winch").exists()
    match.backend.motors["winch"].unplug()
    match.run(0.5)
    found["unplugged"] = match.alerts()
open("found.json", "w").write(json.dumps(found))
os._exit(0)
"""


def test_a_climber_takes_one_entry_one_file_and_one_binding(tmp_path):
    page = (PROJECT / "docs/own-mechanism.md").read_text("utf-8")
    entry, subsystem, import_line, binding = re.findall(r"```python\n(.*?)```", page, re.S)
    project = copy_upload(tmp_path)
    with (project / "constants.py").open("a", encoding="utf-8") as constants:
        constants.write(entry)
    (project / "subsystems/winch.py").write_text(subsystem, "utf-8")
    container = project / "robotcontainer.py"
    text = container.read_text("utf-8").replace("\n\n\n@compat", f"\n{import_line}\n\n@compat")
    next_method = "\n    def named_commands"
    container.write_text(text.replace(next_method, binding + next_method), "utf-8")

    python(project, "-c", TRY_IT)
    assert json.loads((project / "found.json").read_text()) == {
        "RIGHT": pytest.approx(0.50, abs=0.005),
        "LEFT": pytest.approx(0.01, abs=0.005),
        "alerts": [],
        "logged": pytest.approx(0.01, abs=0.005),
        "sysid": True,
        "unplugged": ["Winch motor is off the CAN bus"],
    }
