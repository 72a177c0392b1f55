"""The Korean catalogue: complete, well formed, and careful with users' text."""

import ast
import re
from string import Formatter

import pytest

from fleetram.evaluation.studies.running import run_study
from fleetram.reports.language import language_of
from fleetram.reports.period_report.on_request import write_report
from fleetram.reports.study_page import write_study_page
from tests.conftest import ROOT
from tests.reports.reading import Page

SAY = language_of("ko")
AS_IN_ENGLISH = {
    "OT",
    "ST",
    "TCM",
    "TPM",
    "TALDT",
    "MTBF",
    "MTTR",
    "MDT",
    "AIC",
    "SHA-256",
    "Keesee",
    "Fay–Feuer",
}
# Our prose cannot go far without one of these.
ENGLISH = re.compile(r"\b(?:the|of|is|are|and|with|no|not|has|for|to|per|by|at)\b", re.IGNORECASE)


def slots(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def phrases_in(path):
    """Each text that starts with a capital or a slot, other than docstrings and parts of f-strings."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    skipped = [node.value for node in nodes if isinstance(node, ast.Expr)]
    skipped += [part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values]
    texts = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in skipped)
    return {text for text in texts if isinstance(text, str) and re.match(r"[A-Z]|\{\w+\}\s", text)}


def english_left(page, users_text):
    """Sentences of ours that are still in English, once the user's own words and the SQL are taken out."""
    source = re.sub(
        r'(?s)<(style|script|code)\b.*?</\1>|<td class="(?:code|prose)">.*?</td>', "", page.source
    )
    pieces = (
        piece.replace("&#39;", "'").replace("&#34;", '"') for piece in re.split(r"<[^>]+>|\n|: ", source)
    )
    return {
        each for each in pieces if ENGLISH.search(each) and each.partition(" · ")[0].strip() not in users_text
    }


def test_every_phrase_of_the_page_is_translated():
    reports = ROOT / "reports"
    paths = [*reports.glob("sections/*.py"), *(reports / f"{name}.py" for name in ("wording", "composing"))]
    wanted = set().union(*map(phrases_in, [*paths, reports / "charts/estimates.py", reports / "workbook.py"]))
    wanted |= set(re.findall(r"""say\(["'](.+?)["'][,)]""", (reports / "templates/page.html.j2").read_text()))
    assert len(wanted) > 400
    assert wanted - set(SAY.phrases) - AS_IN_ENGLISH - {"General"} == set()


def test_a_translation_has_the_slots_of_its_phrase():
    assert [english for english, korean in SAY.phrases.items() if slots(english) != slots(korean)] == []


def test_the_squadrons_pages_have_no_english_of_ours(squadron, tmp_path):
    typed = "".join(
        path.read_text() for path in squadron.root.glob("**/*") if path.suffix in (".toml", ".csv")
    )
    for path in write_report(squadron.root, language="ko", output=tmp_path)[::2]:
        assert "운용가용도 평가 보고서" in Page(path).text
        assert english_left(Page(path), typed + "0.8 × 1.06(built-in test).") == set()
    assert len(english_left(Page(squadron.summary.reports[0]), typed)) > 50, "the check can fail"


@pytest.mark.parametrize(
    "name",
    ["replenishment_mix", "patrol_arinc", "sorties_tillman", "squadron", "squadron_types", "air_defence"],
)
def test_a_studys_page_has_no_english_of_ours(tmp_path, name):
    study = ROOT / "examples" / "studies" / f"{name}.toml"
    write_study_page(run_study(study), tmp_path / "study.html", "ko")
    assert english_left(Page(tmp_path / "study.html"), study.read_text()) == set()


def test_a_users_words_and_unknown_sentences_are_left_alone():
    retold = SAY.retell('Equipment "Radar {0} Down" is not in the program\'s list. Something new was found.')
    assert retold == '"Radar {0} Down" 장비는 장비 목록에 없다. Something new was found.'
    assert SAY.retell("a; " * 400) == "a; " * 400
