"""The Korean catalogue: complete, well formed, and careful with users' text."""

import ast
import json
import pickle
import re
import tomllib
from collections import Counter
from string import Formatter

import pytest

import fleetram
from fleetram.evaluation.studies.running import run_study
from fleetram.reports.language import language_of
from fleetram.reports.period_report.on_request import write_report
from fleetram.reports.study_page import write_study_page
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.results import StudyResult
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
    paths = [*reports.glob("period_report/sections/*.py"), reports / "period_report/contents.py"]
    paths.append(reports / "wording.py")
    wanted = set().union(*map(phrases_in, [*paths, reports / "charts/estimates.py", reports / "workbook.py"]))
    wanted |= set(
        re.findall(
            r"""say\(["'](.+?)["'][,)]""", (reports / "templates/page.html.j2").read_text(encoding="utf-8")
        )
    )
    assert len(wanted) > 400
    assert wanted - set(SAY.phrases) - AS_IN_ENGLISH - {"General"} == set()


def test_no_phrase_has_two_translations():
    files = (ROOT / "reports" / "korean").iterdir()
    phrases = Counter(phrase for file in files for phrase in tomllib.loads(file.read_text("utf-8")))
    assert [phrase for phrase, count in phrases.items() if count > 1] == []
    assert SAY("Doubt") == "의문 사항"


def test_a_translation_has_the_slots_of_its_phrase():
    assert [english for english, korean in SAY.phrases.items() if slots(english) != slots(korean)] == []


def test_the_squadrons_pages_have_no_english_of_ours(squadron, tmp_path):
    typed = "".join(
        path.read_text(encoding="utf-8")
        for path in squadron.root.glob("**/*")
        if path.suffix in (".toml", ".csv")
    )
    for path in write_report(squadron.root, language="ko", output=tmp_path)[::2]:
        assert "운용가용도 평가 보고서" in Page(path).text
        assert english_left(Page(path), typed + "0.8 × 1.06(built-in test).") == set()
    assert len(english_left(Page(squadron.summary.reports[0]), typed)) > 50, "the check can fail"


@pytest.mark.parametrize(
    "name",
    [
        "replenishment_mix",
        "patrol_arinc",
        "sorties_tillman",
        "squadron",
        "squadron_types",
        "air_defence",
        "depot_spares",
        "fleet_cost",
    ],
)
def test_a_studys_page_has_no_english_of_ours(tmp_path, name):
    study = ROOT / "examples" / "studies" / f"{name}.toml"
    write_study_page(run_study(study), tmp_path / "study.html", "ko")
    assert english_left(Page(tmp_path / "study.html"), study.read_text(encoding="utf-8")) == set()


def test_every_template_and_statistical_remark_is_translated():
    wanted = set()
    for folder in ("schemas", "models", "evaluation"):
        for path in (ROOT / folder).rglob("*.py"):
            if "Phrase(" in (source := path.read_text(encoding="utf-8")):
                calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
                firsts = (node.args[0] for node in calls if getattr(node.func, "id", "") == "Phrase")
                wanted |= {node.value for node in firsts if isinstance(node, ast.Constant)}
    for path in (ROOT / "warehouse/sql").glob("**/statistics/**/*.sql"):
        sql = re.sub("--.*", "", path.read_text(encoding="utf-8"))
        wanted |= set(re.findall(r"'([A-Z][^'\n]* [^'\n]*\.)'", sql))
    worded = {text for text in wanted if re.search("[a-z]", re.sub(r"\{.*?\}", "", text))}
    assert len(worded) > 60
    assert worded - set(SAY.phrases) == set()


def test_a_study_is_translated_after_it_is_stored_and_keeps_the_users_words():
    summary = Phrase.joined([Phrase("{label}, lower", label=Phrase("Capital")), "No. 2 {pump}", "Capital"])
    note = Phrase("The life-cycle cost is {cost:,.2f}.", cost=float("nan"))
    result = pickle.loads(pickle.dumps(StudyResult(summary, (), notes=(note,))))
    restored = StudyResult.restored(json.loads(json.dumps(result.stored())))
    assert restored.as_json()["summary"] == "Capital, lower No. 2 {pump} Capital"
    assert SAY(restored.summary) == "획득비 하한 No. 2 {pump} Capital"
    assert SAY(restored.notes[0]) == "수명주기비용은 nan이다."


def test_findings_rejects_and_reasons_reach_the_page_in_korean(tmp_path):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "program.toml").write_text(
        '[program]\nname = "T"\nlanguage = "ko"\n[[period]]\nid = "P"\nstart = 2012-01-01\nend = 2012-01-31\n'
        '[[asset]]\nid = "A"\n[[equipment]]\nid = "Radar"\n'
        '[[source]]\ntable = "maintenance"\nfiles = "inbox/*"\n'
    )
    (tmp_path / "inbox/log.csv").write_text(
        "asset,equipment,started_at,repair_hours\nA,No. 2 pump,2012-01-03 09:00,2\n"
        "A,Radar,2012-01-04 09:00,long\nB,Radar,2012-01-05 09:00,1\n"
    )
    (tmp_path / "inbox/No. 3.csv").write_text("")
    fleetram.run(tmp_path, direct=True)
    page = Page(tmp_path / "reports/P.html")
    for korean in (
        '"No. 2 pump" 장비는 장비 목록에 없다.',
        "repair_hours 값이 시간 형식이 아니다.",
        "체계 목록에 없는 이름이다.",
        "inbox/No. 3.csv: 빈 파일이다.",
        "읽지 못한 파일 1개, 반려된 행 2건, 미분류 기록 1건",
    ):
        assert korean in page.text
