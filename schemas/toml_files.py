"""Reading the TOML files that users write, with errors that name the key and the fix."""

import codecs
import json
import re
import tomllib
import typing
import unicodedata
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from fleetram.schemas.code_pages import CODE_PAGES, doubtful_words
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.names import nearest
from fleetram.schemas.phrases import Phrase

_MOST_PROBLEMS = 10


class Section(BaseModel):
    """A table of a user's file: frozen, with no unknown key."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        for key, value in data.items():
            if key not in fields:
                guess = nearest(str(key), fields)
                hint = f"did you mean `{guess}`? " if guess else ""
                raise ValueError(f"unknown key `{key}`; {hint}The keys here are {', '.join(fields)}")
            # Pydantic would read true as the number 1.
            if isinstance(value, bool) and not _admits_bool(fields[key].annotation):
                raise ValueError(f"`{key}` cannot be true or false")
        return data

    def changed(self, **values: Any) -> Self:
        """Return a copy with other values, which the caller vouches for."""
        return self.model_copy(update=values)


def _check_name(value: Any) -> Any:
    text = str(value) if type(value) is int else value
    if isinstance(text, str) and not text.strip():
        raise ValueError(Phrase("it is empty; give it a name"))
    return text.strip() if isinstance(text, str) else text


def _check_share(value: float) -> float:
    if not 0 < value <= 1:
        hint = f"; for {value:g} % write {value / 100:g}" if 1 < value <= 100 else ""
        raise ValueError(f"{value:g} must be above 0 and at most 1{hint}")
    return value


Name = Annotated[str, BeforeValidator(_check_name)]
Share = Annotated[float, AfterValidator(_check_share)]
Confidence = Annotated[Share, Field(ge=0.5, lt=1)]
SectionT = TypeVar("SectionT", bound=BaseModel)


def toml_text(content: bytes, name: str) -> str:
    """The text of a TOML file as any common editor saves it. `name` is for messages."""
    text = unicodedata.normalize("NFC", _decode(content, name)[0])
    text = re.sub(r"\r\n?", "\n", text).rstrip("\x1a").replace("\xa0", " ")
    return re.sub(r"\A\s*```\w*(\n.*\n)```\s*\Z", r"\1", text, flags=re.DOTALL)  # Pasted with its code fence.


def parse_toml(content: bytes, name: str) -> dict[str, Any]:
    text = toml_text(content, name)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ProgramError(f"{name} is not valid TOML: {error}.{_syntax_hint(text, str(error))}") from None


def encoding_doubt(content: bytes, name: str) -> Message | None:
    """A warning, if the file's code page was guessed from few characters."""
    text, encoding = _decode(content, name)
    if encoding in CODE_PAGES and (words := doubtful_words(text)):
        return Message("encoding_guessed", wording="program", encoding=encoding, words=words)
    return None


def validate(model: type[SectionT], data: Mapping[str, Any], name: str) -> SectionT:
    """Build `model` from parsed TOML, or raise a `ProgramError` with a line for each problem."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [problem for problem in error.errors() if not _is_echo(problem)]
        lines = dict.fromkeys(Phrase.joined([f"{name}:", _describe(problem, data)]) for problem in problems)
        raise ProgramError(Phrase.joined(list(lines)[:_MOST_PROBLEMS], "\n")) from None


def toml_value(value: Any) -> str:
    """Spell a text, a number, a date, a list or a table as TOML."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _is_echo(problem: ErrorDetails) -> bool:
    """Pydantic drops a list's faulty items, and then finds too few in a list that was long enough."""
    given = problem["input"]
    is_short = problem["type"] == "too_short" and isinstance(given, list | tuple)
    return is_short and len(given) >= problem["ctx"]["min_length"]


def _admits_bool(annotation: Any) -> bool:
    return annotation in (bool, Any) or any(_admits_bool(part) for part in typing.get_args(annotation))


def _decode(content: bytes, name: str) -> tuple[str, str]:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in content[:2]:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", *CODE_PAGES]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding not in CODE_PAGES or CODE_PAGES[encoding](text):
            return text, encoding
    raise ProgramError(f"{name} is not in UTF-8, UTF-16, cp949 or Windows-1252. Save it as UTF-8.")


def _syntax_hint(text: str, message: str) -> str:
    found = re.search(r"line (\d+)", message)
    if not found:
        return ""
    line = text.split("\n")[int(found[1]) - 1].strip()
    if "\\" in line:
        advice = "Write paths with /, or put the text in single quotes."
    elif re.search("[“”‘’]", line):
        advice = 'Use straight quotes (") in place of curly ones.'
    else:
        advice = 'Text needs "quotes", a key appears once in its table, and dates look like 2024-03-01.'
    return f"\n  {line}\n{advice}"


def _describe(problem: ErrorDetails, data: Any) -> str:
    where = _locate(problem["loc"], data, keep_last=problem["type"] == "missing")
    if problem["type"] == "missing":
        return Phrase("`{key}` is missing; add it.", key=where)
    if problem["type"] == "value_error":
        said = getattr(problem.get("ctx", {}).get("error"), "args", ())
        text = (
            said[0] if said and isinstance(said[0], Phrase) else problem["msg"].removeprefix("Value error, ")
        )
    elif problem["type"] in ("tuple_type", "list_type") and isinstance(problem["input"], Mapping):
        text = f"write it with double brackets, [[{where}]]"
    else:
        text = f"{problem['msg'].replace('valid tuple', 'list')}, not {problem['input']!r}"
    text = text if isinstance(text, Phrase) else text.rstrip(".")
    return Phrase.joined([f"`{where}`: " if where else "", text, "" if text.endswith("?") else "."], "")


def _locate(location: tuple[int | str, ...], data: Any, *, keep_last: bool) -> str:
    """Spell a location as the user sees it, without the names of Pydantic's union members."""
    path = ""
    for position, step in enumerate(location):
        if isinstance(step, int) and isinstance(data, list | tuple) and step < len(data):
            data = data[step]
            label = data.get("id", data.get("name")) if isinstance(data, Mapping) else None
            path += f"[{label}]" if isinstance(label, str) else f"[{step + 1}]"
        elif isinstance(data, Mapping) and step in data:
            data = data[step]
            path += f".{step}"
        elif keep_last and position == len(location) - 1:
            path += f".{step}"
    return path.lstrip(".")
