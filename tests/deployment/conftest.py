import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

from robotpy_installer.cli_deploy import Deploy

PROJECT = Path(__file__).resolve().parents[2]
LARGEST_UPLOAD = 250_000  # bytes; a larger file stops a deploy at a question


def upload_list(project):
    """The files that `robotpy deploy` would copy, by its own reckoning."""
    files = Deploy(argparse.ArgumentParser())._copy_to_tmpdir(Path(), project, dry_run=True)
    return {Path(file).relative_to(project) for file in files}


def copy_upload(target):
    for file in upload_list(PROJECT):
        (target / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(PROJECT / file, target / file)
    return target


def python(folder, *arguments, status=0):
    """Runs as a user would in `folder`, with none of the tests' own settings."""
    ours = ("TAGSHOT_", "PYTEST_", "PYTHONPATH")
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        env={name: value for name, value in os.environ.items() if not name.startswith(ours)},
        capture_output=True,
        text=True,
        errors="replace",
        timeout=600,
    )
    assert done.returncode == status, done.stdout[-3000:] + done.stderr[-3000:]
    return done
