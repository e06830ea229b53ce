import json
import math

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from hardware.shot_store import append_shot
from lib.shot_table import ShotRow
from tools.bench.shoot.trials import WEAK, Tally, fitted_to_weak_launcher, stand
from tools.cli import main
from tools.report import UsageError
from tools.shots.builder import Measured, TableBuilder
from tools.shots.file import read_shots

CONFIG = load_robot()
CLEAN = "distance_m,rps,hood\n1.5,44.5,22\n3.0,49,32\n5.25,58,39\n"


def read(tmp_path, content):
    path = tmp_path / "shots.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [shot for _, shot in read_shots(path, CONFIG)]


def test_a_trimmed_shot_is_recorded_where_the_tool_reads_it(match):
    tuning = match.container.tuning
    match.tap(match.operator, Button.Y)
    for button in (Button.UP, Button.UP, Button.LEFT):
        match.tap(match.operator, button)
    match.run(1.2)
    match.tap(match.operator, Button.X)
    tuning.close()
    [(_, shot)] = read_shots(tuning.path, CONFIG)
    true, hub = match.world.shooter, match.world.field.blue.hub
    # Parked before one pair of tags, the pose keeps that pair's error of a few centimetres.
    pose, body = match.container.localization.estimate, match.world.chassis
    seen_hub = hub.x - (pose.x - body.x), hub.y - (pose.y - body.y)
    assert math.dist(seen_hub, (hub.x, hub.y)) < 0.06
    assert shot.distance == pytest.approx(math.dist(true.muzzle(), seen_hub), abs=0.01)
    assert shot.rps == pytest.approx(true.launcher.velocity / math.tau, abs=0.2)
    assert shot.hood == pytest.approx(true.hood_angle, abs=0.01)
    table = match.container.shooter.planner.table.lookup(shot.distance)
    trim = (shot.rps - table.rps, math.degrees(shot.hood) - table.hood_deg)
    assert trim == pytest.approx((1.0, -0.5), abs=0.03)


def test_a_shot_that_cannot_be_saved_says_so(match, tmp_path):
    (tmp_path / "data").write_text("a file where the folder should be")
    match.tap(match.operator, Button.X)
    match.container.tuning.close()
    match.run(1)
    assert any(alert.startswith("Shot not recorded") for alert in match.alerts())


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.rstrip().encode(),
        CLEAN.replace(",", ";").encode("utf-16"),
        b"hood,rps,distance_m\n22,44.5,1.5\n",
    ],
    ids=["no last newline", "from a spreadsheet", "other columns"],
)
def test_recording_beside_an_edited_file_loses_nothing(tmp_path, content):
    before = read(tmp_path, content)
    path = append_shot(tmp_path / "shots.csv", 4.0, 52.0, 33.0)
    assert read_shots(path, CONFIG)[-1][1] == Measured(4.0, 52.0, math.radians(33))
    assert [shot for _, shot in read_shots(tmp_path / "shots.csv", CONFIG)][: len(before)] == before


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        "```csv\n" + CLEAN.replace("hood\n", "hood\nm,rps,deg\n# practice field\n") + "```\n",
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").upper(),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        ("Équipe 9999,,\n,,\n" + CLEAN + ",,\n\n").encode("cp1252"),
        'Hood (deg), note, RPS, Distance (m)\n22°,"a, b",44.5,"1,5"\n32,,49,3 m\n39,,5.8E1,5.25\n',
    ],
)
def test_a_file_from_a_spreadsheet_reads_the_same(tmp_path, content):
    assert read(tmp_path, content) == read(tmp_path, CLEAN)
    assert read(tmp_path, CLEAN)[0] == Measured(1.5, 44.5, math.radians(22))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "4,fast,30\n", "line 5: rps is 'fast'"),
        (CLEAN + "#VALUE!,50,30\n", "line 5: distance_m is '#VALUE!'"),
        (CLEAN + "4,nan,30\n", "line 5: rps"),
        (CLEAN + "4,3000,30\n", "line 5: rps is 3000, outside"),
        (CLEAN + "4,50,0.2\n", "line 5: hood .* degrees"),
        (CLEAN + "4,50\n", "line 5: hood"),
        (CLEAN + "4,5,50,30\n", "line 5 has more cells"),
        ("distance_m,rps,hood,version\n2,40,20,2\n", "line 2 is in format '2'"),
        ("distance_m,rps,hood\n", "no shots"),
        ("", "headings"),
        (b"PK\x03\x04", "save it as CSV"),
    ],
)
def test_a_bad_row_is_named(tmp_path, content, message):
    with pytest.raises(UsageError, match=message):
        read(tmp_path, content)


def test_an_unsorted_row_is_named_and_still_used(tmp_path, capfd):
    path = tmp_path / "shots.csv"
    path.write_text("distance_m,rps,hood\n3.0,49,32\n1.5,44.5,22\n5.25,58,39\n")
    assert main(["shot-table", str(path), "--json"]) == 0
    out, err = capfd.readouterr()
    assert "line 3 (1.5 m) is out of order" in err
    assert len(json.loads(out)["misses_m"]) == 3


def test_the_printed_table_is_python_and_is_the_one_that_ships(capfd):
    assert main(["shot-table"]) == 0
    pasted = eval(f"dict({capfd.readouterr().out})", {"ShotRow": ShotRow})
    assert pasted["table"] == CONFIG.shot.table


def test_a_fit_to_three_of_team_5000s_rows_predicts_the_other_three():
    rows = (
        (1.5, 2675, 22),
        (2.0, 2773, 24),
        (3.0, 2940, 32),
        (4.25, 3247, 36),
        (5.25, 3484, 39),
        (6.3, 3647, 43),
    )
    shots = [Measured(distance, rpm / 60, math.radians(hood)) for distance, rpm, hood in rows]
    builder = TableBuilder(CONFIG)
    launcher = builder.fit(shots[::2])
    assert 0.45 < launcher.exit_ratio < 0.49
    assert all(abs(builder.miss(launcher, shot)) < 0.3 for shot in shots[1::2])


def test_fitting_five_shots_rescues_a_weak_launcher():
    before, after = Tally(), Tally()
    stand(before, CONFIG, 3, plain=False, camera_only=False, strength=WEAK)
    stand(
        after, fitted_to_weak_launcher(CONFIG, 3), 3, plain=False, camera_only=False, strength=WEAK
    )
    assert before.hits < 3 and after.hits >= 18
