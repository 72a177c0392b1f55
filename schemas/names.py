"""How names typed by different people are matched."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

_SPACE = re.compile(r"[\s\u200b\ufeff]+")
# A space between digits separates two numbers: "1 23" is not "12 3".
_STRAY_SPACE = re.compile(r"(?<!\d) | (?!\d)")


def name_key(name: str) -> str:
    """Return what two spellings of one name share, whatever their case, spacing or Unicode form."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return _STRAY_SPACE.sub("", _SPACE.sub(" ", folded))


def word_key(text: str) -> str:
    """What spellings of one keyword share: `Non-failure.` is `non_failure`."""
    return re.sub(r"(?<=\D)[_-](?=\D)|\.$", "", name_key(text))


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """Return the choice most like `word`, if any is close."""
    by_key = {name_key(choice): choice for choice in choices}
    matches = difflib.get_close_matches(name_key(word), by_key, n=1, cutoff=0.5)
    return by_key[matches[0]] if matches else None
