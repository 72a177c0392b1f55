"""Keeping users' text from being taken for a formula when a CSV file is opened in a spreadsheet."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would try to calculate."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text
