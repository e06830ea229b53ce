import json

import numpy as np
import pytest

from tests.logs.teams import write_log
from tools import cli


@pytest.fixture
def replay(capfd, tmp_path):
    def run(log, *flags):
        if isinstance(log, dict):
            log = write_log(tmp_path / "log.wpilog", log)
        status = cli.main(["replay", str(log), "--json", "--csv", str(run.csv), *map(str, flags)])
        out, err = capfd.readouterr()
        if status:
            assert status == 2 and len(err.splitlines()) == 1 and not out
            return err
        run.rows = np.loadtxt(run.csv, delimiter=",", skiprows=1, ndmin=2)
        return json.loads(out)

    run.csv = tmp_path / "out.csv"
    return run
