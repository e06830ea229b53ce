"""`tagshot detect`, on pictures that are pasted together here rather than rendered."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageFilter

from coprocessor.detector import Detector, DetectorSettings
from lib.gimbal.calibration import Calibration
from sim.gimbal.render import CELL, tag_image
from tests.gimbal.live import ROOT
from tools import cli

# Tag 0 of 36h11, upright, inside its black border.
TAG_0 = ("110101", "011101", "011000", "101000", "010110", "000100")
FOCAL = 400 / math.tan(math.radians(33))


def picture(side=80, left=560, top=260):
    cells = np.pad([[255 * int(bit) for bit in row] for row in TAG_0], 1).astype(np.uint8)
    image = Image.new("L", (800, 600), 255)
    image.paste(Image.fromarray(cells).resize((side, side), Image.Resampling.NEAREST), (left, top))
    return image


def detect(capfd, path, *options):
    assert cli.main(["detect", str(path), "--json", *options]) == 0
    return json.loads(capfd.readouterr().out)


def test_bearing_is_to_the_right_and_distance_is_the_straight_line(tmp_path, capfd):
    picture().save(tmp_path / "tag.png")
    [tag] = detect(capfd, tmp_path / "tag.png")
    assert tag["id"] == 0 and tag["center"] == pytest.approx([600, 300], abs=0.3)
    assert np.round(tag["corners"]).tolist() == [[560, 340], [640, 340], [640, 260], [560, 260]]
    assert tag["bearing_deg"] == pytest.approx(math.degrees(math.atan(200 / FOCAL)), abs=0.05)
    # 6.5 inch tags. The older 6 inch size would be 8% short.
    assert tag["distance_m"] == pytest.approx(0.1651 * math.hypot(FOCAL, 200) / 80, rel=0.01)
    [wide] = detect(capfd, tmp_path / "tag.png", "--fov", "90", "--tag-size", "0.4", "--scale", "2")
    assert wide["distance_m"] == pytest.approx(0.8 * math.hypot(400, 200) / 80, rel=0.01)


def test_the_simulator_draws_tags_the_right_way_up():
    cells = tag_image(0)[2 * CELL : -2 * CELL : CELL, 2 * CELL : -2 * CELL : CELL] > 128
    assert tuple("".join("01"[int(bit)] for bit in row) for row in cells) == TAG_0


def save_variant(kind, path):
    image = picture()
    if kind == "sideways":
        exif = Image.Exif()
        exif[0x0112] = 6
        image.rotate(90, expand=True).save(path, "JPEG", exif=exif)
    elif kind == "12-bit":
        Image.fromarray(np.asarray(image, np.uint16) * 12 + 400).save(path, "PNG")
    elif kind == "transparent":
        ink = Image.new("RGBA", image.size)
        ink.putalpha(image.point(lambda value: 255 - value))
        ink.save(path, "PNG")
    elif kind == "blurred":
        image.filter(ImageFilter.GaussianBlur(2.5)).save(path, "PNG")
    else:
        mode, form = kind.split()
        image.convert(mode).save(path, form)


@pytest.mark.parametrize(
    "kind",
    ["sideways", "12-bit", "transparent", "blurred", "CMYK JPEG", "P GIF", "RGB BMP", "L PPM"],
)
def test_any_ordinary_picture_file_reads_the_same(tmp_path, capfd, kind):
    save_variant(kind, tmp_path / "f\u00f6to 1.DAT")
    [tag] = detect(capfd, tmp_path / "f\u00f6to 1.DAT")
    assert tag["center"] == pytest.approx([600, 300], abs=1)


def test_small_tags_and_second_copies_are_found(tmp_path, capfd):
    image = picture(side=16)
    image.paste(picture(side=64).crop((540, 240, 650, 350)), (0, 0))
    image.save(tmp_path / "two.png")
    assert [round(tag["center"][0]) for tag in detect(capfd, tmp_path / "two.png")] == [52, 568]


@pytest.mark.parametrize("size", [(1, 1), (3, 900), (9, 9), (33, 33), (640, 480)])
def test_a_picture_with_no_tags_gives_an_empty_list(tmp_path, capfd, size):
    Image.effect_noise(size, 40).save(tmp_path / "none.png")
    assert detect(capfd, tmp_path / "none.png") == []


def test_bad_files_give_one_line(tmp_path, capfd):
    picture().save(tmp_path / "whole.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "whole.png").read_bytes()[:200])
    (tmp_path / "text.png").write_text("hello")
    for name in ("cut.png", "text.png", "missing.png", ""):
        assert cli.main(["detect", str(tmp_path / name)]) == 2
        out, err = capfd.readouterr()
        assert out == "" and err.count("\n") == 1 and str(tmp_path / name) in err


def test_the_margin_filter_drops_a_faint_tag():
    faint = (np.asarray(picture()) // 20 + 100).astype(np.uint8)
    strict, lax = (DetectorSettings(min_margin=margin, min_contrast=5) for margin in (22, 5))
    assert not Detector(strict).detect(faint, Calibration())
    assert Detector(lax).detect(faint, Calibration())


def test_without_the_extra_detect_works_and_coprocessor_gives_a_hint(tmp_path):
    picture().save(tmp_path / "tag.png")
    script = (
        "import sys; sys.modules.update(cv2=None, flask=None, waitress=None)\n"
        "from tools import cli\n"
        "print(cli.main(['detect', sys.argv[1]]), cli.main(['coprocessor']))"
    )
    command = [sys.executable, "-c", script, tmp_path / "tag.png"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "+18.0" in result.stdout and result.stdout.endswith("0 2\n")
    assert result.stderr.count("\n") == 1 and "coprocessor extra" in result.stderr
