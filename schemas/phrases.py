"""English text that keeps its template and values, so that a report can say it in another language."""

from collections.abc import Iterable, Mapping
from string import Formatter
from typing import Any, Self


class Phrase(str):
    """`Phrase("Sweep of {path}", path=path)` is that English string, wherever a string is wanted.

    A value that is a phrase is translated in its turn. Any other is the user's, and stays as it is.
    `{label!l}` puts a value in lower case.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        if isinstance(template, cls):
            return template
        phrase = super().__new__(cls, _FORMATTER.vformat(template, (), values) if values else template)
        phrase.template, phrase.values = template, values
        return phrase

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values

    @classmethod
    def joined(cls, parts: Iterable[str], separator: str = " ") -> Self:
        values = {f"part_{at}": part for at, part in enumerate(parts)}
        return cls(separator.join(f"{{{name}}}" for name in values), **values)

    def translated(self, translations: Mapping[str, str]) -> str:
        values = {
            name: value.translated(translations) if isinstance(value, Phrase) else value
            for name, value in self.values.items()
        }
        template = translations.get(self.template, self.template)
        return _FORMATTER.vformat(template, (), values) if values else template


class _Formatter(Formatter):
    def convert_field(self, value: Any, conversion: str | None) -> Any:
        return value.lower() if conversion == "l" else super().convert_field(value, conversion)


_FORMATTER = _Formatter()
