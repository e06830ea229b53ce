"""Every auto in the PathPlanner folder, with an alert for each that has something wrong."""

from pathlib import Path

from pathplannerlib.auto import NamedCommands

from commands.autos.follow import PathDriver
from commands.autos.routine import Routine
from runtime.alerts import WARNING, Notice
from runtime.pathplanner.files import AutoFile, BadFile, files_in, read_auto
from runtime.pathplanner.settings import load_settings

PROJECT = Path(__file__).resolve().parents[2]


class Library:
    """Checks all the files at once, which is quick, and builds each auto when it is asked for."""

    def __init__(self, driver: PathDriver) -> None:
        folder = PROJECT / driver.config.folder
        self._driver = driver
        self._robot, complaint = load_settings(folder / "settings.json", driver.drivetrain.config)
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

    def get(self, name: str | None) -> Routine | None:
        """None if there is no such auto, or it is broken."""
        if name is None:
            return None
        if file := self.unbuilt.pop(name, None):
            try:
                self._built[name] = Routine(file, self._driver, self._robot)
            except BadFile as error:
                self._complain(name, f"will do nothing: {error}")
        return self._built.get(name)

    def _complain(self, name: str, text: str) -> None:
        # JSON can hold half a character, which NetworkTables refuses.
        self._notices[name].show(f'Auto "{name}" {text}'.encode(errors="replace").decode())
