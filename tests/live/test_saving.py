"""Save writes the changed keys to the user's file, and nothing else."""

import codecs
import json
import shutil

import pytest

from encodercad import SpecError, load
from encodercad.live.form import Form, FormError
from encodercad.live.spec_file import SpecFile
from encodercad.spec.reader import presets

PAIR = """# A test pair
kind: gear
module:   1      # as the hob
teeth: 18
# wide enough?
face_width: 8  # was 6

mate:
    teeth: 45   # bought
    torque: 0.6
# the end
"""


def saved(path, changes):
    file = SpecFile(path, None)
    start, revision = file.read()
    file.save({**Form.filled_from(start).texts, **changes}, revision)
    return path.read_bytes()


@pytest.fixture
def path(tmp_path):
    (tmp_path / "pair.yaml").write_text(PAIR)
    return tmp_path / "pair.yaml"


@pytest.mark.parametrize(
    ("changes", "old", "new"),
    [
        ({}, "", ""),
        ({"module": "24 DP"}, "module:   1  ", "module:   24 DP  "),
        ({"mate.teeth": "50"}, "teeth: 45", "teeth: 50"),
        ({"face_width": ""}, "face_width: 8", "# face_width: 8"),
        ({"mate.speed": "100", "bore": "5"}, "0.6\n", "0.6\n    speed: 100\nbore: 5\n"),
        ({"name": "'a #1, b'"}, "0.6\n", "0.6\nname: 'a #1, b'\n"),
        (
            {"mate.teeth": "", "mate.torque": ""},
            "mate:\n    teeth: 45   # bought\n    torque",
            "# mate:\n#     teeth: 45   # bought\n#     torque",
        ),
    ],
)
def test_only_the_changed_keys_are_written(path, changes, old, new):
    assert saved(path, changes).decode() == PAIR.replace(old, new)
    assert [each.name for each in path.parent.iterdir()] == ["pair.yaml"]


@pytest.mark.parametrize(
    ("mark", "encoding", "line_end"),
    [(codecs.BOM_UTF8, "utf-8", "\r\n"), (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n"), (b"", "cp1252", "\n")],
)
def test_encoding_and_line_ends_stay(path, mark, encoding, line_end):
    text = PAIR.replace("the end", "für 40 µm").replace("\n", line_end)
    path.write_bytes(mark + text.encode(encoding))
    assert saved(path, {"teeth": "20"}) == mark + text.replace("18", "20").encode(encoding)


@pytest.mark.parametrize(
    "text",
    [
        "kind: gear\nmodule:\t1  # hob\nteeth\uff1a18",
        "{kind: gear, module: 1, teeth: 18}  # hob",
        "---\nkind: gear\nmodule: 1  # hob\nteeth: 18\nbore:\nmate: {torque: 0,5, teeth: 40}\n...\n",
    ],
)
def test_an_oddly_typed_file_is_saved_with_its_comment(path, text):
    path.write_text(text, encoding="utf-8")
    expected = load(path, {"teeth": 20, "bore": 4})
    assert b"# hob" in saved(path, {"teeth": "20", "bore": "4"})
    assert load(path) == expected


def test_json_stays_json(tmp_path):
    (tmp_path / "gear.json").write_text('{"kind": "gear", "teeth": 18}')
    assert json.loads(saved(tmp_path / "gear.json", {"bore": "2"})) == {"kind": "gear", "teeth": 18, "bore": 2}


def test_a_file_that_extends_another_gets_only_its_differences(path):
    own = path.with_name("own.yaml")
    own.write_text("extends: pair.yaml  # ours\nteeth: 20\n")
    content = saved(own, {"mate.teeth": "50", "mate.torque": ""})
    assert content == b"extends: pair.yaml  # ours\nteeth: 20\nmate:\n  teeth: 50\n  torque: null\n"
    assert path.read_text() == PAIR


def test_stages_are_changed_in_place_and_replaced_by_a_ratio(tmp_path):
    path = tmp_path / "box.yaml"
    text = "kind: gearbox\nstages:\n  - driver: 20  # motor\n    driven: 60\n  - {driver: 18, driven: 54}  # last\n"
    path.write_text(text)
    changes = {"stages.0.driven": "62", "stages.1.driver": "19"}
    assert saved(path, changes).decode() == text.replace("60", "62").replace("18", "19")
    content = saved(path, {"ratio": "12"})
    assert b"# motor" in content
    assert b"# last" in content
    assert load(path) == load({"kind": "gearbox", "name": "box", "ratio": 12})


@pytest.mark.parametrize("name", [name for name in presets() if not name.startswith("family")])
def test_a_copy_of_each_preset_keeps_its_comments(name, tmp_path):
    path = tmp_path / "copy.yaml"
    shutil.copy(presets()[name], path)
    before = path.read_text().splitlines()
    after = saved(path, {"name": "mine"}).decode().splitlines()
    assert [line for line in after if not line.startswith("name:")] == [
        line for line in before if not line.startswith("name:")
    ]
    assert load(path) == load(name, {"name": "mine"})


@pytest.mark.parametrize("changed", ["own.yaml", "pair.yaml"])
@pytest.mark.parametrize("addition", ["bore: 4\n", "bore: [\n"])
def test_a_change_on_disk_is_not_overwritten(path, changed, addition):
    own = path.with_name("own.yaml")
    own.write_text("extends: pair.yaml\n")
    start, revision = SpecFile(own, None).read()
    with path.with_name(changed).open("a") as file:
        file.write(addition)
    content = own.read_bytes()
    with pytest.raises(FormError):
        SpecFile(own, None).save({**Form.filled_from(start).texts, "teeth": "20"}, revision)
    assert own.read_bytes() == content


def test_a_bad_value_or_a_shared_anchor_leaves_the_file_as_it_was(path):
    with pytest.raises(SpecError):
        saved(path, {"teeth": "many"})
    assert path.read_text() == PAIR
    text = "kind: gear\nteeth: &teeth 18  # both\nmate: {teeth: *teeth}\n"
    path.write_text(text)
    with pytest.raises(FormError):
        saved(path, {"teeth": "20"})
    assert path.read_text() == text


def test_a_full_disk_leaves_the_file_whole(path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="No space"):
        saved(path, {"teeth": "20"})
    assert [each.read_text() for each in path.parent.iterdir()] == [PAIR]


def test_a_link_and_the_permissions_stay(path):
    link = path.with_name("link.yaml")
    link.symlink_to(path)
    path.chmod(0o640)
    saved(link, {"teeth": "20"})
    assert link.is_symlink()
    assert (load(path).teeth, path.stat().st_mode & 0o777) == (20, 0o640)
