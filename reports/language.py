"""The report's words in English or Korean. An English phrase is the key to the files in `korean/`.

Findings and rejects have their own words, in the catalogue.
"""

import tomllib
from functools import cache
from importlib.resources import files

from fleetram.schemas.errors import UsageError
from fleetram.schemas.phrases import Phrase

LANGUAGES = ("en", "ko")


class Language:
    """Call it with an English phrase and values for its slots, or with a `Phrase`, which has its own."""

    def __init__(self, code: str, phrases: dict[str, str]) -> None:
        self.code = code
        self.phrases = phrases

    def __call__(self, phrase: str, /, **values: object) -> str:
        if isinstance(phrase, Phrase):
            return phrase.translated(self.phrases)
        translated = self.phrases.get(phrase, phrase)
        return translated.format(**values) if values else translated

    def count(self, number: int, noun: str) -> str:
        is_singular = number == 1 and self.code == "en"
        return self(f"{{number}} {noun}{'' if is_singular else 's'}", number=f"{number:,}")


@cache
def language_of(code: str) -> Language:
    if code not in LANGUAGES:
        raise UsageError(f"There is no report language {code!r}. Choose from {', '.join(LANGUAGES)}.")
    phrases: dict[str, str] = {}
    if code == "ko":
        for file in files("fleetram.reports").joinpath("korean").iterdir():
            phrases |= tomllib.loads(file.read_text("utf-8"))
    return Language(code, phrases)
