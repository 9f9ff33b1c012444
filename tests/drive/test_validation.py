"""docs/validation.md is what its script writes today."""

import re

import pytest

from docs import validate

DECIMAL = re.compile(r"-?\d+\.(\d+)")


def test_the_page_is_up_to_date(repository):
    kept, fresh = (repository / "docs" / "validation.md").read_text("utf-8"), validate.page()
    advice = "Run: python -m docs.validate"
    assert DECIMAL.sub("#", kept) == DECIMAL.sub("#", fresh), advice
    # Another machine may round a last digit the other way.
    for old, new in zip(DECIMAL.finditer(kept), DECIMAL.finditer(fresh), strict=True):
        assert float(old[0]) == pytest.approx(float(new[0]), abs=1.5 * 10 ** -len(old[1])), advice


@pytest.mark.parametrize(
    ("claim", "verdicts"),
    [
        ("sequence", ["yes"] * 2),
        ("gap", ["yes"] * 2),
        ("pwm", ["yes", "in part", "no"]),
        ("hybrid", ["no"] * 9 + ["in part"]),
    ],
)
def test_the_prose_still_fits_the_tables(claim, verdicts):
    """These are what the page's sentences say. If one changes, rewrite docs/validation.in."""
    rows = validate.claim_table(validate.CLAIMS[claim]).splitlines()[2:]
    assert [row.split("|")[-2].strip() for row in rows] == verdicts
