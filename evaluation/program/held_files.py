"""Files that another program holds open. Windows will not replace or delete them, and may not read them."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

Outcome = TypeVar("Outcome")

# A virus scanner or an indexer opens each new file, and lets go within a second or two.
_WAITS_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.75, 1.5)


def patiently(action: Callable[[], Outcome]) -> Outcome:
    """Try again for three seconds while access is denied, which is all that Windows says of a held file."""
    for seconds in _WAITS_SECONDS:
        with suppress(PermissionError):
            return action()
        time.sleep(seconds)
    return action()


def await_release(path: Path, mode: str = "rb") -> None:
    """Wait before DuckDB opens a file, for it tries only once. If the file stays held, DuckDB will say so."""
    with suppress(OSError):
        patiently(lambda: path.open(mode).close())


def replace_or_put_beside(draft: Path, path: Path, replace: Callable[[Path, Path], object]) -> str | None:
    """Put `draft` at `path`. If that is held, put it beside it, and return a sentence that says so."""
    spare = path.with_stem(f"{path.stem}+new")
    try:
        replace(draft, path)
    except PermissionError as error:
        if not path.is_file():
            raise
        message = f"{path.name} cannot be replaced ({error.strerror}), so it is out of date."
        try:
            draft.replace(spare)
        except OSError:
            return message
        return f"{message} The new one is beside it, as {spare.name}."
    with suppress(OSError):
        spare.unlink()
    return None
