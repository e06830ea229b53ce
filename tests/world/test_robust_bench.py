"""`tagshot bench robust` reads the right things from a match."""

import json

from sim.world.files import load_world
from sim.world.spec import Event, WorldSpec
from tools.bench.robust import bench
from tools.bench.robust.trial import measure
from tools.cli import main

TURRET_CAMERAS = ["limelight-turret"]


def summary(shots=(), alerts=(), score=100):
    return {
        **{"score": score, "hub_shots": len(shots), "fouls": 0, "brownouts": 0},
        **{"contact_s": 0.0, "pose_rms_m": 0.0},
        "shots": [{"t": t, "target": "hub", "scored": scored} for t, scored in shots],
        "alerts": [{"t": t, "level": "warning", "text": text} for t, text in alerts],
    }


def test_misses_and_warnings_are_put_down_to_the_slip_before_them():
    spec = WorldSpec(events=(Event(90, "turret_slip", deg=9), Event(40, "turret_slip", deg=9)))
    shots = [(2, True), (30, False), (41, False), (42, False), (50, True), (95, False)]
    found = measure(summary(shots, [(43, "Turret slipped 9 deg")]), spec, True, TURRET_CAMERAS)
    assert found["slips"] == [{"misses": 2, "named": True}, {"misses": 1, "named": False}]
    assert (found["hits"], found["auto_hits"], found["false_alerts"]) == (2, 1, [])


def test_an_alert_is_false_unless_the_world_has_that_fault():
    turret, camera = "Turret was 6 deg left of zero", "Camera limelight-turret points 9 deg left"
    knocked = "Camera limelight-b is knocked: it points 2 deg too far right"
    match = summary(alerts=[(1, turret), (2, camera), (3, knocked)])

    def false_in(world):
        return set(measure(match, load_world(world), True, TURRET_CAMERAS)["false_alerts"])

    assert false_in("plain") == {turret, camera, knocked}
    assert false_in("crooked-start") == {camera, knocked}
    assert false_in("crooked-turret-camera") == {turret, knocked}
    assert false_in("ordinary-build") == {knocked}


def test_one_row_is_judged_against_the_plain_world_on_the_same_seeds(monkeypatch, capfd):
    def play_all(play, trials):
        def result(trial):
            match = summary([(30, True)] * 50, score=200 if trial.world == "plain" else 180)
            return trial._asdict() | measure(match, WorldSpec(), True, [])

        return {trial: result(trial) for trial in trials}

    monkeypatch.setattr(bench, "play_all", play_all)
    assert main(["bench", "robust", "--world", "as-built", "--seed", "3", "--json"]) == 0
    plain, row = json.loads(capfd.readouterr().out)["rows"]
    assert (row["score_share"], row["met"], row["missed"]) == (0.9, False, ["score_share"])
    for each in (plain, row):
        played = {(match["seed"], match["alliance"]) for match in each["matches"]}
        assert played == {(seed, side) for seed in range(3, 8) for side in ("red", "blue")}
    assert main(["bench", "robust"]) == 0
    assert "contested, no-turret" in capfd.readouterr().out
