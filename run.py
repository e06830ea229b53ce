"""Runs a command in the project's own environment, which it sets up first if need be.

    python3 run.py tagshot match     play a simulated match
    python3 run.py pytest            run every test
    python3 run.py robotpy sim       open the simulator

On Windows, type `py` in place of `python3`. Everything is installed in .venv, beside this file.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
ENVIRONMENT = PROJECT / ".venv"  # a deploy skips dot-folders
OLDEST, NEWEST = (3, 11), (3, 14)  # the Pythons that RobotPy 2026 is built for


class SetUpError(Exception):
    pass


def programs(environment: Path) -> Path:
    return environment / ("Scripts" if os.name == "nt" else "bin")


def python(environment: Path) -> Path:
    return programs(environment) / ("python.exe" if os.name == "nt" else "python")


def works(*command: object, quiet: bool = True) -> bool:
    """Set-up never writes to standard output, which may be carrying a command's JSON."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.call(list(map(str, command)), stdout=output, stderr=output) == 0
    except OSError:
        return False


def add_pip(environment: Path) -> None:
    """Debian and Ubuntu ship Python without ensurepip, and sometimes without pip."""
    inside = python(environment)
    if (
        works(inside, "-m", "pip", "--version")
        or works(inside, "-m", "ensurepip")
        or works(sys.executable, "-m", "pip", "--python", inside, "install", "pip")
        or works("uv", "pip", "install", "--python", inside, "pip")
    ):
        return
    raise SetUpError("this Python has no pip: run `sudo apt install python3-venv` and try again")


def create(environment: Path) -> None:
    builder = venv.EnvBuilder(clear=True, symlinks=os.name != "nt")
    if sys.version_info[:2] <= NEWEST:
        builder.create(environment)
        return
    helper = PROJECT / ".tagshot" / "uv"  # uv finds an older Python, or fetches one
    builder.create(helper)
    add_pip(helper)
    wanted = ">={}.{},<={}.{}.99".format(*OLDEST, *NEWEST)
    pip, uv = ((python(helper), "-m", name) for name in ("pip", "uv"))
    if not (
        works(*pip, "install", "uv")
        and works(*uv, "venv", "--clear", "--python", wanted, environment, quiet=False)
    ):
        raise SetUpError("RobotPy 2026 does not run on this Python: install {}.{}".format(*NEWEST))


def set_up(with_developer_tools: bool) -> None:
    """Needs the internet only the first time, and when the list of packages changes."""
    import tomllib

    try:
        settings = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise SetUpError(f"pyproject.toml: {error}") from error
    project = settings["project"]
    tools = [name for name in settings["dependency-groups"]["dev"] if "tagshot" not in name]
    packages = (project["dependencies"], project["optional-dependencies"], tools)
    version = hashlib.sha256(repr(packages).encode()).hexdigest()
    receipt = ENVIRONMENT / "tagshot-receipt.txt"
    done = receipt.read_text(encoding="utf-8").splitlines() if receipt.exists() else []
    moved = bool(done) and done[0] != str(PROJECT)  # an environment holds its own full path
    if moved or not works(python(ENVIRONMENT), "-c", ""):
        create(ENVIRONMENT)
    elif version in done and ("tools" in done or not with_developer_tools):
        return
    print("Installing packages in .venv. This takes a minute or two, once.", file=sys.stderr)
    add_pip(ENVIRONMENT)
    install = ["install", "--disable-pip-version-check", "--prefer-binary", "-qq"]
    install += ["--editable", f"{PROJECT}[coprocessor]", *(tools if with_developer_tools else ())]
    if not works(python(ENVIRONMENT), "-m", "pip", *install, quiet=False):
        raise SetUpError("installing failed, as pip says above. Is this computer online?")
    lines = [str(PROJECT), version, "tools" if with_developer_tools else ""]
    receipt.write_text("\n".join(lines), encoding="utf-8")


def main(command: "list[str]") -> int:
    if not command or command[0] in ("-h", "--help"):
        print(__doc__)
        return 0 if command else 2
    if sys.version_info[:2] < OLDEST:
        raise SetUpError("Python {}.{} or newer is needed".format(*OLDEST))
    set_up(with_developer_tools=command[0] != "tagshot")
    folder = str(programs(ENVIRONMENT))
    program = shutil.which(os.path.join(folder, command[0])) or shutil.which(
        os.path.join(folder, command[0] + ".exe")
    )
    if program is None:
        raise SetUpError(f"no command {command[0]!r}: try tagshot, pytest or robotpy")
    os.environ["VIRTUAL_ENV"] = str(ENVIRONMENT)
    os.environ["PATH"] = folder + os.pathsep + os.environ.get("PATH", "")
    if os.name != "nt":
        os.execv(program, [program, *command[1:]])
    return subprocess.call([program, *command[1:]])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (SetUpError, OSError) as problem:
        print(f"run.py: {problem}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
