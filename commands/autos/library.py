"""Every auto in the PathPlanner and Choreo folders, and what is wrong with each."""

from pathlib import Path

from commands.autos.follow import PathDriver
from commands.autos.names import Names
from commands.autos.routine import Routine
from runtime.alerts import INFO, WARNING, Notice
from runtime.pathplanner.files import AutoFile, choreo_folder, read_auto
from runtime.pathplanner.json_files import BadFile, files_in
from runtime.pathplanner.settings import load_settings

PROJECT = Path(__file__).resolve().parents[2]
NAMES_LISTED = 3  # in the one alert about the autos that are not chosen


class Library:
    """Reads all the files at once, which is quick, and builds each auto when it is asked for."""

    def __init__(self, driver: PathDriver) -> None:
        folder = PROJECT / driver.config.folder
        self._driver, self._names = driver, Names(driver.config.names)
        self._robot, complaint = load_settings(folder / "settings.json", driver.drivetrain.config)
        self._settings_notice = Notice(WARNING)
        if files_in(folder / "paths", ".path"):  # Choreo's trajectories need no settings
            self._settings_notice.show(complaint)
        files = files_in(folder / "autos", ".auto")
        for name, file in files_in(choreo_folder(folder), ".traj").items():
            files[f"{name} (Choreo)" if name in files else name] = file
        self.names = list(files)
        self.unbuilt: dict[str, AutoFile] = {}
        self._built: dict[str, Routine] = {}
        self._broken: dict[str, str] = {}
        self._complaints: dict[str, list[str]] = {}
        self._error, self._warning, self._others = Notice(), Notice(WARNING), Notice(INFO)
        self._reported: object = None
        for name, file in files.items():
            try:
                self.unbuilt[name] = read_auto(file)
            except BadFile as error:
                self._broken[name] = f"will do nothing: {error}"

    def get(self, name: str | None) -> Routine | None:
        """None if there is no such auto, or it is broken."""
        if name is None:
            return None
        if file := self.unbuilt.get(name):
            complaints = self._complaints_about(name, file)
            del self.unbuilt[name]
            try:
                self._built[name] = routine = Routine(file, self._driver, self._robot, self._names)
                complaints += routine.complaints
            except BadFile as error:
                self._broken[name] = f"will do nothing: {error}"
        return self._built.get(name)

    def report(self, chosen: str | None) -> None:
        """Shows what is wrong with the chosen auto, and one line for all the rest."""
        if self._reported == (chosen, len(self.unbuilt)):
            return
        self._reported = chosen, len(self.unbuilt)
        for name, file in self.unbuilt.items():
            self._complaints_about(name, file)
        broken, complaints = self._broken.get(chosen or ""), self._complaints.get(chosen or "")
        _show(self._error, f'Auto "{chosen}" {broken}' if broken else "")
        doubtful = complaints and not broken
        _show(
            self._warning, f'Auto "{chosen}" {". It ".join(complaints or ())}' if doubtful else ""
        )
        others = [
            name
            for name in self.names
            if name != chosen and (name in self._broken or self._complaints.get(name))
        ]
        listed = ", ".join(others[:NAMES_LISTED])
        if len(others) > NAMES_LISTED:
            listed += f" and {len(others) - NAMES_LISTED} more"
        _show(self._others, listed and f"Other autos have faults. Choose one to see why: {listed}")

    def _complaints_about(self, name: str, file: AutoFile) -> list[str]:
        """Not worked out at start-up, when the team may still be adding commands and triggers."""
        if name not in self._complaints:
            notes = dict.fromkeys(note for path in file.paths.values() for note in path.notes)
            self._complaints[name] = [*self._names.complaints(file), *notes]
        return self._complaints[name]


def _show(notice: Notice, text: str) -> None:
    """JSON can hold half a character, which NetworkTables refuses."""
    notice.show(text.encode(errors="replace").decode())
