"""The report's words in English or Korean. English text is the key to the files in `korean/`."""

import re
import tomllib
from functools import cache, cached_property
from importlib.resources import files

from fleetram.schemas.errors import UsageError

LANGUAGES = ("en", "ko")

_SLOT = re.compile(r"\{(\w+)\}")
_SENTENCE_BREAK = re.compile(r'(?<=[.?]) (?=[A-Z`"\d])')
_NUMBER = r"[-+]?\d[-+\d.,e]*"
_LONGEST_RETOLD = 1500
_DEEPEST = 30


class Language:
    """Call it with an English phrase, and values for the phrase's slots."""

    def __init__(self, code: str, phrases: dict[str, str], messages: dict[str, str]) -> None:
        self.code = code
        self.phrases = messages | phrases
        self._messages = messages

    def __call__(self, phrase: str, /, **values: object) -> str:
        translated = self.phrases.get(phrase, phrase)
        return translated.format(**values) if values else translated

    def count(self, number: int, noun: str) -> str:
        is_singular = number == 1 and self.code == "en"
        return self(f"{{number}} {noun}{'' if is_singular else 's'}", number=f"{number:,}")

    def retell(self, message: str) -> str:
        """Translate what another part of fleetram has already put into English, sentence by sentence.

        A sentence that is not in the catalogue stays in English, so nothing is lost.
        """
        if not self._messages or len(message) > _LONGEST_RETOLD:
            return message
        return " ".join(self._retold(sentence) for sentence in _SENTENCE_BREAK.split(message))

    def _retold(self, text: str, depth: int = 0) -> str:
        for spelling in (text, text[:1].upper() + text[1:]) if depth else (text,):
            if spelling in self.phrases:
                return self.phrases[spelling]
        for longest_part, english in self._patterns if depth < _DEEPEST else ():
            if longest_part in text and (found := _pattern(english).fullmatch(text)):
                # Only slots named `said...` hold our words. The others may hold a user's.
                values = {
                    name: self._retold(value, depth + 1) if name.startswith("said") else value
                    for name, value in found.groupdict().items()
                }
                return self._messages[english].format(**values)
        return text

    @cached_property
    def _patterns(self) -> list[tuple[str, str]]:
        """The most specific first."""
        parts = {english: _SLOT.split(english)[::2] for english in self._messages if _SLOT.search(english)}
        ranked = sorted(parts, key=lambda english: -sum(map(len, parts[english])))
        return [(max(parts[english], key=len), english) for english in ranked]


@cache
def language_of(code: str) -> Language:
    if code not in LANGUAGES:
        raise UsageError(f"There is no report language {code!r}. Choose from {', '.join(LANGUAGES)}.")
    if code == "en":
        return Language(code, {}, {})
    return Language(code, _korean("page"), _korean("findings") | _korean("rejects") | _korean("studies"))


def _korean(name: str) -> dict[str, str]:
    return tomllib.loads(files("fleetram.reports").joinpath(f"korean/{name}.toml").read_text("utf-8"))


@cache
def _pattern(english: str) -> re.Pattern[str]:
    """A slot named `number...` takes only a number."""
    pieces = [re.escape(piece) for piece in _SLOT.split(english)]
    pieces[1::2] = [f"(?P<{name}>{_NUMBER if name.startswith('number') else '.+?'})" for name in pieces[1::2]]
    return re.compile("".join(pieces), re.DOTALL)
