"""Every auto in the PathPlanner folder, with an alert for each that has something wrong."""

from pathlib import Path

from pathplannerlib.auto import NamedCommands

from commands.routines.files import AutoFile, BadFile, files_in, read_auto
from commands.routines.routine import Routine
from commands.routines.settings import load_settings
from constants import RobotConfig
from runtime.alerts import WARNING, Notice
from subsystems.parts import Parts

PROJECT = Path(__file__).resolve().parents[2]


class Library:
    """Checks all the files at once, which is quick, and builds each auto when it is asked for."""

    def __init__(self, config: RobotConfig, parts: Parts) -> None:
        folder = PROJECT / config.auto.folder
        self._config, self._parts = config, parts
        self._robot, complaint = load_settings(folder / "settings.json", config.drive)
        self._settings_notice = Notice(WARNING)
        self._settings_notice.show(complaint)
        files = files_in(folder / "autos", ".auto")
        self.names = list(files)
        self.unbuilt: dict[str, AutoFile] = {}
        self._built: dict[str, Routine] = {}
        self._notices = {name: Notice() for name in files}
        for name, file in files.items():
            try:
                self.unbuilt[name] = auto = read_auto(file)
            except BadFile as error:
                self._complain(name, f"will do nothing: {error}")
                continue
            unknown = [each for each in auto.named_commands() if not NamedCommands.hasCommand(each)]
            if unknown:
                listed = ", ".join(f'"{each}"' for each in unknown)
                self._complain(name, f"skips the unknown named command {listed}")

    def get(self, name: str) -> Routine | None:
        """None if there is no such auto, or it is broken."""
        if file := self.unbuilt.pop(name, None):
            try:
                self._built[name] = Routine(file, self._config, self._parts, self._robot)
            except BadFile as error:
                self._complain(name, f"will do nothing: {error}")
        return self._built.get(name)

    def _complain(self, name: str, text: str) -> None:
        # JSON can hold half a character, which NetworkTables refuses.
        self._notices[name].show(f'Auto "{name}" {text}'.encode(errors="replace").decode())
