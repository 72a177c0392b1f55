"""What older libraries got wrong without a word. CI runs this on the lower bounds of pyproject.toml."""

import unicodedata

import pytest

from tests.programs import make_program

RULES = """
[[rule]]
id = "main-engine"
when = "equipment = '주기관'"
score = "F1"
[[rule]]
id = "other"
when = "kind = 'corrective'"
score = "F3"
"""


@pytest.mark.quick
@pytest.mark.usefixtures("no_reports")
def test_korean_rule_matches_a_log_whose_hangul_is_decomposed(tmp_path):
    # As macOS writes it. PyArrow before 26 left it so, and the asset was never down.
    log = unicodedata.normalize("NFD", "asset,equipment,started_at,repair_hours\nA,주기관,2024-01-01 01:00,6")
    result = make_program(tmp_path, log, evaluation="required_ao = 0.9", rules=RULES).run().one()
    assert (result["down_hours"], result["verdict"]) == (6, "not_met")
