import subprocess
import sys

from sim.phoenix.live import PROJECT

SCRIPT = """
from tools.bench.conventional.match import ConventionalMatch
def play():
    for _ in range(2):
        with ConventionalMatch() as match:
            match.run(0.2)
            container = match.container
play()
"""


def test_a_script_that_still_holds_a_world_exits_cleanly():
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=PROJECT, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
