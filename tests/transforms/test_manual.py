"""docs/logs.md says what the reader does."""

import re
import tomllib

from fleetram.schemas.source import Source
from tests.conftest import ROOT

PAGE = (ROOT / "docs" / "logs.md").read_text(encoding="utf-8")


def table(title):
    """Return the code spans of each row of the table under a heading."""
    section = PAGE.split(f"## {title}\n")[1].split("\n## ")[0]
    return [
        spans
        for line in section.splitlines()
        if line.startswith("|") and (spans := re.findall("`(.+?)`", line))
    ]


def test_every_key_is_described():
    assert {row[0] for row in table("The keys of `[[source]]`")} == set(Source.model_fields)


def test_the_times_shown_are_read(read):
    texts = [text for row in table("Times") for text in row]
    assert len(texts) > 15
    for text in texts:
        order = "dmy" if text == "16.04.12" else None
        (time,) = read(f'asset,started_at\nA,"{text}"\n', date_order=order).utc("started_at")
        assert "2012-04-16 00:00" <= time <= "2012-04-17 00:00"
        if re.search("9:?30", text):
            assert time == ("2012-04-16 00:30" if text.endswith(("+09:00", "KST")) else "2012-04-16 09:30"), (
                text
            )


def test_the_durations_shown_are_read(read):
    texts = [text for row in table("Durations and numbers") for text in row]
    result = read("asset,started_at,repair_hours\n" + "".join(f'A,2012-04-16,"{text}"\n' for text in texts))
    assert result["repair_hours"] == [1.5] * 13


def test_the_source_shown_works(read):
    (source,) = tomllib.loads(PAGE.split("```toml")[1].split("```")[0])["source"]
    del source["files"]
    result = read("Fleet,Hull,Date,Time,Labour,Job type\nF,1,01/02/2012,9:30,90,PM\n", **source)
    assert (result["asset"], result["repair_hours"], result["kind"]) == (["F-1"], [1.5], ["preventive"])
    assert result.utc("started_at") == ["2012-02-01 09:30"]
