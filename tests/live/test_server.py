"""The server's guards, and the form apart from any browser."""

import http.client
import json
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from encodercad import check
from encodercad.kinds import KINDS, kind_named
from encodercad.live.form import Form, starting_specs
from encodercad.live.spec_file import SpecFile
from encodercad.spec.reader import MOST_BYTES, load, presets, validate_content
from encodercad.spec.syntax import spec_text

RUNOUT = "angle,pass 1 (um)\n" + "".join(f"{angle},{angle % 60 / 100}\n" for angle in range(0, 360, 30))


@pytest.fixture
def send(address):
    def request(path, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port, timeout=120)
        content = body if body is None or isinstance(body, bytes) else json.dumps(body)
        headers = {"Content-Type": "application/json"} | {
            name.replace("_", "-"): each for name, each in headers.items()
        }
        try:
            connection.request("GET" if body is None else "POST", path, content, headers)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    return request


def test_only_its_own_host_and_origin_are_answered(send, address):
    port, request = urlsplit(address).port, {"start": "gear14"}
    assert send("/")[0] == send("/", Host=f"localhost:{port}")[0] == 200
    assert send("/form", request, Origin=address.rstrip("/"))[0] == 200
    for host in (f"other.example:{port}", f"localhost.other.example:{port}", "127.0.0.1", ""):
        assert send("/", Host=host)[0] == send("/form", request, Host=host, Origin=f"http://{host}")[0] == 403
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{port + 1}", f"https://127.0.0.1:{port}"):
        assert send("/form", request, Origin=origin)[0] == 403
    assert send("/form", request, Content_Type="text/plain")[0] == 415  # all that another site can send unasked


def test_no_path_from_a_request_is_opened(send, folder):
    table, spec = folder / "runout.csv", str(folder / "pair.yaml")
    table.write_text(RUNOUT)
    for start in (spec, "pair.yaml", "./runout.csv"):
        assert send("/verdict", {"start": start})[0] == 400
    for key, path in (("extends", spec), ("measured_runout", table), ("measured_runout.file", table)):
        assert send("/verdict", {"start": "spindle150", "texts": {key: str(path)}}) == (
            400,
            f"The form has no field '{key}'.",
        )
    status, answer = send("/pack", {"start": "gear14", "texts": {"name": "../elsewhere"}})
    assert (status, json.loads(answer)["errors"][0]["key"]) == (200, "name")
    assert send("/pair.yaml")[0] == send("/../pair.yaml")[0] == 404


def test_save_is_guarded_and_writes_only_the_served_file(send, folder):
    before = {each: each.read_bytes() for each in (*folder.glob("*.yaml"), presets()["gear14"])}
    start = json.loads(send("/start", {"start": "./pair.yaml"})[1])
    request = {"start": "./pair.yaml", "texts": start["texts"] | {"teeth": "19"}, "revision": start["revision"]}
    assert send("/save", request, Origin="http://other.example")[0] == 403
    assert send("/save", request, Host="other.example")[0] == 403
    assert send("/save", request, Content_Type="text/plain")[0] == 415
    assert send("/save")[0] == 405
    for wrong in ({"revision": "old"}, {"start": "gear14"}, {"start": "./other.yaml"}):
        assert send("/save", request | wrong)[0] == 400
    assert {each: each.read_bytes() for each in (*folder.glob("*.yaml"), presets()["gear14"])} == before


def test_a_request_has_a_limit_and_a_shape(send):
    assert send("/verdict", {"start": "gear14", "texts": {"name": "x" * MOST_BYTES}})[0] == 413
    for body in (b"{", b"\xff", b"[" * 5000, [], {"start": "gear14", "texts": {"teeth": 5}}):
        assert send("/verdict", body)[0] == 400
    assert send("/form", {"start": "gearbox140", "texts": {"stages": "999999999"}})[0] == 400


def test_a_port_in_use_is_a_clear_error(address):
    command = [sys.executable, "-m", "encodercad", "serve", "gear14", "--port", str(urlsplit(address).port)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 2
    assert "Give another with --port" in result.stderr


def test_every_preset_comes_through_the_form_and_its_download_unchanged(tmp_path):
    (tmp_path / "runout.csv").write_text(RUNOUT)
    own = tmp_path / "own.yaml"
    own.write_text(
        "extends: spindle150\nname: '007'\nmeasured_runout: runout.csv\noverhang: 35,5 mm\ntemperature: 10..30 C\n"
        "material: {base: GCr15, treatment: 'hard: 60 HRC, ground'}\n"
    )
    starts = {name: start for name, start in starting_specs().items() if name in presets()}
    for source, start in (starts | {own: SpecFile(own, None).read()[0]}).items():
        document, expected = Form.filled_from(start).document(), load(source)
        assert validate_content(document) == expected
        (tmp_path / "saved.yaml").write_text(spec_text(document.data), encoding="utf-8")
        assert load(tmp_path / "saved.yaml") == expected


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_a_blank_start_that_passes_and_all_its_main_fields(kind):
    form = Form.filled_from(starting_specs()[f"new {kind}"])
    assert check(validate_content(form.document())).passed
    assert set(kind_named(kind).guide.main) <= set(form.fields)


def test_a_ratio_can_be_typed_into_every_gearbox():
    gearboxes = [start for start in starting_specs().values() if start.data["kind"] == "gearbox"]
    assert gearboxes
    for start in gearboxes:
        form = Form(start, {**Form.filled_from(start).texts, "ratio": "12"})
        assert validate_content(form.document()).ratio == 12
