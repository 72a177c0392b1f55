"""A message is a code of the catalogue and its parameters. It is put into words only when it is shown."""

import json
from dataclasses import dataclass
from string import Formatter
from typing import Any

from fleetram.schemas.findings.catalogue import Text, Wording, catalogue

PLACES = ("in_sheet", "in_file")
"""Parameters that any message may have. Each is also the code of the phrase that it puts in front."""


@dataclass(frozen=True, init=False)
class Message:
    """`Message("meter_reset", hours=3.5)`. The parameter `wording` chooses among an entry's wordings.

    A parameter is a text, a number, a date, another message, or a list of these.
    """

    code: str
    parameters: str
    """As JSON, which is how the store and the journal keep them."""

    def __init__(self, code: str, /, **values: object) -> None:
        object.__setattr__(self, "code", code)
        object.__setattr__(self, "parameters", json.dumps(values, ensure_ascii=False, default=_as_json))

    def __str__(self) -> str:
        return self.text()

    @property
    def values(self) -> dict[str, Any]:
        return dict(json.loads(self.parameters))

    def changed(self, **values: object) -> "Message":
        return Message(self.code, **self.values | values)

    def text(self, language: str = "en") -> str:
        """The sentence, and then what to do."""
        sentence = self.sentence(language)
        if self._wording.is_brief or not self._wording.advice:
            return sentence
        return f"{sentence}{' ' if sentence.endswith(('.', '?')) else '; '}{self.advice(language)}"

    def sentence(self, language: str = "en") -> str:
        sentence, values = self._filled(self._wording.sentence, language), self.values
        for place in PLACES:
            if values.get(place):
                sentence = Message(place, name=values[place], text=sentence).text(language)
        return sentence

    def advice(self, language: str = "en") -> str:
        return self._filled(self._wording.advice, language) if self._wording.advice else ""

    def title(self, language: str = "en") -> str:
        return catalogue()[self.code].title[language]

    @property
    def _wording(self) -> Wording:
        name, own = self.values.get("wording"), catalogue()[self.code].wordings
        # Any finding can stand for those of its kind that are not listed.
        return own[name] if name in own else catalogue()["unlisted"].wordings[name]

    def _filled(self, text: Text, language: str) -> str:
        values = self.values
        return "".join(
            words + (_spelt(values[name], spec or "", conversion, language) if name else "")
            for words, name, spec, conversion in Formatter().parse(text[language])
        )


def counted(code: str, count: int) -> Message:
    """A message about so many things, in the wording `one` if there is one of them.

    For the code of a doubt, it says that so many of those hold a result.
    """
    if catalogue()[code].flatters:
        return Message("holding_doubts", wording="one" if count == 1 else None, count=count, code=code)
    is_one = count == 1 and "one" in catalogue()[code].wordings
    return Message(code, wording="one" if is_one else None, count=count)


def stored_message(code: str | None, parameters: str | None, english: str = "") -> Message:
    """A message from the store or the journal. Release 0.1.0 kept only the English, which stays as it is."""
    if code is None or parameters is None or code not in catalogue():
        return Message("as_written", text=english)
    return Message(code, **json.loads(parameters))


def _as_json(value: Any) -> object:
    if isinstance(value, Message):
        return {"code": value.code, "parameters": value.values}
    return value.item() if hasattr(value, "item") else str(value)


def _spelt(value: Any, spec: str, conversion: str | None, language: str) -> str:
    """As `str.format` would, except that a list's format is what joins it: `{names: or }`.

    `{code!t}` is the title of that code.
    """
    if conversion == "t":
        title = catalogue()[value].title[language]
        return title[0].lower() + title[1:]
    if isinstance(value, dict):
        return Message(value["code"], **value["parameters"]).text(language)
    if isinstance(value, list):
        items = [_spelt(item, "", conversion, language) for item in value]
        if spec == ". ":
            items[1:] = [item[:1].upper() + item[1:] for item in items[1:]]
        return (spec or ", ").join(items)
    return format(repr(value) if conversion else value, spec)
