"""`analyze`, from Python and from the command line."""

import math

import pytest

import lcdemu
from tests.reference import Replay


@pytest.fixture(scope="module")
def shadows(repository):
    return repository / "samples" / "shadows.png"


def test_json_has_the_promised_keys(run):
    figures = run("analyze", "--json").json
    assert figures == lcdemu.analyze()
    assert figures["selection_ratio"] == pytest.approx(math.sqrt(9 / 7))  # 64 rows.
    assert figures["equivalent_rows"] == pytest.approx(64)
    assert figures["slots_per_cycle"] == 64 * 4
    assert len(figures["rms_v"]) == len(figures["transmission"]) == 16
    assert {"supply_v", "contrast", "power_w"} < figures.keys()


def test_every_key_is_documented(repository, shadows):
    page = (repository / "docs" / "drives.md").read_text("utf-8")
    assert [key for key in lcdemu.analyze(shadows, tolerance=1) if f"`{key}`" not in page] == []


def test_the_table(run):
    flags = "--size 84x48 --addressing iapt --scheme bilevel --off-volts 1 --tolerance 1"
    lines = [" ".join(line.split()) for line in run("analyze", *flags.split()).out.splitlines()]
    assert "Supply 6.06 V" in lines  # The PCD8544's datasheet.
    assert "Voltage levels 6 (4 on rows, 4 on columns)" in lines
    assert "Equivalent rows 48.0" in lines
    assert lines[-2].startswith("0 1.0000")
    assert any(line.startswith("at worst") for line in lines)


def test_an_infinite_figure(run):
    assert (
        run("analyze", "--addressing", "fmt", "--traces", 1, "--json").json["selection_ratio"]
        is None
    )
    assert "infinite" in run("analyze", "--addressing", "fmt", "--traces", 1).out


def test_the_line_time_warning_goes_to_stderr(run):
    outcome = run("analyze", "--panel", "tft-quad-720x550", "--scheme", "bilevel", "--json")
    assert "4.5 us" in outcome.err  # 1/(200 Hz x 1100 rows).
    assert outcome.json["warnings"][0] in outcome.err


def test_a_picture_and_its_bundle_give_the_replays_power(tmp_path, shadows):
    options = {"size": "32x16", "addressing": "ihat", "lines": 3, "bits": 2}
    lcdemu.convert([shadows], tmp_path, **options)
    replay = Replay(tmp_path / "shadows")
    for figures in (lcdemu.analyze(shadows, **options), lcdemu.analyze(tmp_path / "shadows")):
        assert figures["power_w"] == pytest.approx(replay.power_w())


def test_shadows_grow_with_the_rc(shadows):
    none, some, double = (
        lcdemu.analyze(shadows, rc_us=rc_us)["uniformity"]["spread"] for rc_us in (0, 0.5, 1)
    )
    assert none < 1e-4 < some / 100
    assert double == pytest.approx(2 * some, rel=0.1)  # Each edge loses in proportion to the RC.


def test_uniformity_with_the_highest_code(shadows):
    assert lcdemu.analyze(shadows, bits=8, rc_us=0)["uniformity"]["spread"] < 1e-4


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--addressing hat --lines 4", ["odd", "got 4", "Use 3 or 5"]),
        ("--addressing bat", ["11 rows", "has 64", "hat"]),
        ("--scheme pwm --bits 8 --addressing ihat --lines 12", ["too large", "mla"]),
        ("--scheme am --addressing mla", ["am cannot run on mla", "apt, iapt"]),
        ("--dither none", ["--dither", "without a picture"]),
    ],
)
def test_impossible_requests(run, flags, words):
    run("analyze", *flags.split()).refused(*words, status=2)


def test_more_marks_than_traces(run, repository):
    traces = repository / "samples" / "traces.png"
    flags = ["--panel", "tn-scope-64x64", "--addressing", "rpat-nc"]
    assert run("analyze", traces, *flags, "--json").json["equivalent_rows"] == pytest.approx(9)
    run("analyze", traces, *flags, "--traces", 1).refused(traces, "marked", "--traces", status=1)


@pytest.mark.parametrize(
    ("option", "others", "keys"),
    [
        ("scheme", {}, "supply_v voltage_levels slots_per_cycle cycle_hz memory_bytes"),
        (
            "addressing",
            {"bits": 1, "tolerance": 1},
            "worst_selection_ratio supply_v voltage_levels switches_per_column slots_per_cycle",
        ),
    ],
)
def test_the_manuals_cost_tables_are_current(repository, option, others, keys):
    page = (repository / "docs" / "drives.md").read_text("utf-8")
    table = page.split(f"| `--{option}` | Ratio")[1].split("\n\n")[0]
    for line in table.splitlines()[2:]:
        name, *cells = (cell.strip("` ") for cell in line.strip("|").split("|"))
        figures = lcdemu.analyze(**{option: name}, **others)
        values = [figures[key] for key in ("selection_ratio", *keys.split())]
        for cell, value in zip(cells, [*values, 1e6 * figures["power_w"]], strict=True):
            digit = 10 ** -len(cell.partition(".")[2])
            printed = None if cell == "infinite" else float(cell)
            assert printed == pytest.approx(value, abs=0.6 * digit), line
