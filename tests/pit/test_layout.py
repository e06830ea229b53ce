import json
from itertools import combinations
from pathlib import Path

LAYOUT = json.loads((Path(__file__).parents[2] / "deploy/elastic-layout.json").read_text("utf-8"))
TABS = {tab["name"]: tab["grid_layout"]["containers"] for tab in LAYOUT["tabs"]}
TABLE_TYPES = {"Field": "Field2d", "ComboBox Chooser": "String Chooser", "Alerts": "Alerts"}


def test_each_topic_that_the_layout_names_exists_with_the_type_that_its_widget_needs(pit):
    assert list(TABS) == ["Match", "Pit", "First power-on", "Calibration"]
    for widget in (each for tab in TABS.values() for each in tab):
        properties = widget["properties"]
        topic = properties["topic"]
        if widget["type"] in TABLE_TYPES:
            kind = pit.network.getEntry(f"{topic}/.type").getString("")
            assert kind == TABLE_TYPES[widget["type"]], topic
        else:
            assert pit.network.getTopic(topic).getTypeString() == properties["data_type"], topic


def test_every_routine_has_a_button(pit):
    routines = {topic.getName() for topic in pit.network.getTopics("/Pit/Run/")}
    assert len(routines) == 11
    assert routines <= {widget["properties"]["topic"] for tab in TABS.values() for widget in tab}


def test_no_widget_covers_another():
    def overlap(a, b, start, size):
        return a[start] < b[start] + b[size] and b[start] < a[start] + a[size]

    for widgets in TABS.values():
        for a, b in combinations(widgets, 2):
            assert not (overlap(a, b, "x", "width") and overlap(a, b, "y", "height")), (a, b)
