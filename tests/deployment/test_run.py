"""run.py, with a stand-in for pip so that nothing is fetched."""

import shutil
import sys

import pytest

import run
from tests.deployment.conftest import PROJECT


@pytest.fixture
def installs(tmp_path, monkeypatch):
    """The arguments of each `pip install` that is asked for."""
    shutil.copy(PROJECT / "pyproject.toml", tmp_path)
    monkeypatch.setattr(run, "PROJECT", tmp_path)
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path / ".venv")
    asked, works = [], run.works

    def without_pip(*command, quiet=True):
        if "install" in command:
            asked.append(" ".join(map(str, command)))
        return "pip" in command or works(*command)

    monkeypatch.setattr(run, "works", without_pip)
    return asked


def test_it_installs_only_what_is_needed_and_only_once(installs):
    for developer in (False, False, True, True, False):
        run.set_up(developer)
    assert ["pytest==" in each for each in installs] == [False, True]
    assert run.python(run.ENVIRONMENT).exists()


def test_it_installs_again_when_the_packages_change_but_not_for_other_settings(installs):
    settings = run.PROJECT / "pyproject.toml"
    run.set_up(False)
    settings.write_text(settings.read_text().replace("line-length = 100", "line-length = 90"))
    run.set_up(False)
    assert len(installs) == 1
    settings.write_text(settings.read_text().replace('"tqdm==', '"tqdm>='))
    run.set_up(False)
    assert len(installs) == 2


def test_a_moved_project_gets_a_new_environment(installs, monkeypatch):
    run.set_up(False)
    (run.ENVIRONMENT / "stale").touch()
    moved = run.PROJECT.rename(run.PROJECT.with_name(run.PROJECT.name + " moved"))
    monkeypatch.setattr(run, "PROJECT", moved)
    monkeypatch.setattr(run, "ENVIRONMENT", moved / ".venv")
    run.set_up(False)
    assert len(installs) == 2 and not (moved / ".venv/stale").exists()


def test_an_install_that_failed_is_tried_again(installs, monkeypatch):
    with monkeypatch.context() as offline:
        offline.setattr(run, "works", lambda *command, quiet=True: "install" not in command)
        with pytest.raises(run.SetUpError, match="online"):
            run.set_up(False)
    run.set_up(False)
    assert len(installs) == 1


def test_an_old_python_and_an_unknown_command_are_named(installs, monkeypatch):
    with pytest.raises(run.SetUpError, match="no command 'mach'"):
        run.main(["mach"])
    monkeypatch.setattr(sys, "version_info", (3, 10, 4))
    with pytest.raises(run.SetUpError, match=r"3\.11 or newer"):
        run.main(["pytest"])
