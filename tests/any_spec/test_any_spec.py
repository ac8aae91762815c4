"""Any spec is refused or checked to a verdict, and what passes can be made."""

import json
import tempfile
from pathlib import Path

import cadquery as cq
import pytest
import trimesh
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

from encodercad import SpecError, check, load
from encodercad.export import report_json
from encodercad.kinds import kind_named
from encodercad.solids import solid_of
from read_back import exported, overlaps
from spec_keys import keys_of, values_of


def some(**sections):
    """A mapping with any of these keys."""
    return st.fixed_dictionaries({}, optional=sections)


def one_of(*values):
    return st.sampled_from(values)


STAGE = st.fixed_dictionaries(
    {"driver": one_of(17, 24), "driven": one_of(40, 90)},
    optional={"internal": st.booleans(), "anti_backlash": one_of("eccentric", "shim", "split")},
)
PLAUSIBLE = {
    "encoder": st.fixed_dictionaries(
        {
            "process": one_of("machined", "machined", "machined", "moulded", "resin", "fdm"),
            "shaft_module": some(shaft_diameter=one_of(6, 8, 10, 12), flange=one_of("clamping", "synchro", "combined")),
            "gear_module": st.fixed_dictionaries(
                {"turn_bits": one_of(4, 4, 8, 12)},
                optional={
                    "module": one_of(0.25, 0.3, 0.5, 1, 1.5),
                    "submodule": one_of([[48, 12], [48, 12]], [[52, 13], [56, 14]], [[72, 18], [72, 18]]),
                },
            ),
            "protection_module": some(connector=one_of("M12", "M23", "cable_gland"), outlet=one_of("axial", "radial")),
        }
    ),
    "gear": some(
        process=one_of("machined", "moulded", "resin", "fdm"),
        module=one_of(0.3, 1, 2.5),
        teeth=st.integers(8, 80),
        profile_shift=one_of("auto", 0.3),
        bore=one_of(1.5, 3),
        hub=st.just({"diameter": 6, "length": 3}),
        second=st.fixed_dictionaries({"teeth": st.integers(10, 60)}),
    )
    | st.fixed_dictionaries(
        {"internal": st.just(True), "teeth": st.integers(30, 90)},
        optional={"module": one_of(0.5, 2), "pinion": st.fixed_dictionaries({"teeth": st.integers(12, 28)})},
    ),
    "gearbox": st.fixed_dictionaries({"ratio": one_of(3, 20, 80)}, optional={"module": one_of(0.25, 1, 6)})
    | st.fixed_dictionaries(
        {"stages": st.lists(STAGE, min_size=1, max_size=2)}, optional={"module": one_of(0.25, 1, 6)}
    ),
    "spindle": st.fixed_dictionaries(
        {
            "bore": one_of(8, 20, 40),
            "radial_cage": st.fixed_dictionaries({"groups": one_of(1, 2), "rows": one_of(1, 2)}),
        },
        optional={"ball": some(diameter=one_of(1.5, 3)), "thrust_cage": some(balls=one_of(3, 12))},
    ),
}
"""For each kind, specs that people might write. Wild values are put into them, so that they reach past validation."""

JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.binary() | st.dates() | st.just("auto"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text() | st.integers(), inner, max_size=3),
    max_leaves=5,
)
YAML_WORDS = (
    "kind: gear|module: |teeth: |hub:|extends: |\n|\n  |- |[|]|{|}|, |&a |*a|<<: |!!int |? |---|1e9|auto|'|#|\t|0"
)


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )


@st.composite
def specs(draw, kind, wild=True, most=3):
    """A plausible spec, and overrides for a few of its keys."""
    keys = keys_of(kind_named(kind).spec)
    chosen = draw(st.lists(st.sampled_from(sorted(keys.keys() - {"kind", "format"})), min_size=1, max_size=most))
    return {"kind": kind, **draw(PLAUSIBLE[kind])}, {
        key: draw(values_of(keys[key]) if wild else JUNK) for key in chosen
    }


def verdict(source, overrides=None):
    """The report, or None for a refusal. Either must say why."""
    try:
        spec = load(source, overrides)
    except SpecError as error:
        refusals = error.problems
    else:
        report = check(spec)
        written = json.loads(report_json(report), parse_constant=pytest.fail)
        assert written["checks"]
        assert all(each["message"] for each in written["checks"])
        if report.passed:
            assert report.design.instances
            assert None not in written["values"].values()
        return report
    assert refusals
    assert all(problem.message for problem in refusals)
    return None


def assert_can_be_made(report):
    """Judged from the files."""
    with tempfile.TemporaryDirectory() as out:
        solids = exported(report, Path(out), ("step", "stl"))
        folder = Path(out, report.design.spec.name)
        for part in report.design.parts:
            solid = cq.importers.importStep(str(folder / "step" / f"{part.name}.step")).val()
            mesh = trimesh.load_mesh(folder / "stl" / f"{part.name}.stl")
            assert solid.isValid(), part.name
            assert len(solid.Solids()) == 1, part.name
            assert mesh.is_volume, part.name
            assert mesh.volume == pytest.approx(solid.Volume(), rel=0.02), part.name
    assert overlaps(solids) == set()


@pytest.mark.parametrize("kind", PLAUSIBLE)
@seeded(40)
@given(data=st.data())
def test_any_value_in_range_gives_a_refusal_or_a_verdict(kind, data):
    verdict(*data.draw(specs(kind)))


@pytest.mark.parametrize("kind", PLAUSIBLE)
@seeded(40)
@given(data=st.data())
def test_a_value_of_any_type_gives_a_refusal_or_a_verdict(kind, data):
    verdict(*data.draw(specs(kind, wild=False)))


@seeded(200)
@given(st.lists(st.sampled_from(YAML_WORDS.split("|")), max_size=15).map("".join))
def test_any_text_gives_a_refusal_or_a_verdict(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "any.yaml")
        path.write_text(f"kind: gear\n{text}", encoding="utf-8")
        verdict(path)


@pytest.mark.parametrize(("kind", "examples"), [("gear", 6), ("encoder", 1)])
def test_what_passes_exports_sound_parts_that_do_not_overlap(kind, examples):
    @seeded(examples)
    @given(specs(kind, most=2))
    def sample(spec):
        source, overrides = spec
        assume(len(overrides) == 2)  # Hypothesis starts with the plainest spec, which other tests export
        report = verdict(source, overrides | ({"gear_module.turn_bits": 4} if kind == "encoder" else {}))
        assume(report and report.passed)
        # The kernel takes many minutes to read a thousand teeth back.
        assume(all(each.form.teeth <= 150 for part in report.design.parts for each in part.toothings))
        assert_can_be_made(report)

    sample()


def test_an_encoder_beyond_the_table_of_fits_gets_a_verdict():
    gears = {"turn_bits": 4, "module": 10, "submodule": [[300, 75], [300, 75]]}
    assert [each.id for each in verdict({"kind": "encoder", "gear_module": gears}).checks] == ["outer_diameter"]


def test_countersinks_that_touch_the_shell_leave_it_whole():
    """At this size the kernel once left a sliver where a countersink's rim is tangent to the shell."""
    gears = {"turn_bits": 4, "module": 0.35}
    report = verdict({"kind": "encoder", "gear_module": gears, "protection_module": {"outer_diameter": 56}})
    assert report.values["diameter"] == 56
    assert solid_of(report.design.instance("shell").part.shape).isValid()
