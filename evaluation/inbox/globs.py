"""Which files a source's `files` pattern means, alike on disk and for paths in the journal."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

# Office's lock files, hidden files, and downloads or copies still under way.
_CLUTTER = re.compile(
    r"^(\.|~\$)|\.(tmp|part|partial|crdownload|filepart)$|^(thumbs\.db|desktop\.ini)$", re.I
)
_OUR_OWN = re.compile(r"(program\.toml|rulings\.csv|warehouse\.duckdb.*|(reports|studies)/.*)")
_JUNCTION = 0xA0000003


def matches(pattern: str, path: str) -> bool:
    return _parts_match(_parts(pattern), _parts(path))


def find_files(root: Path, pattern: str) -> dict[str, Path]:
    """Each matching file by its name in results: with forward slashes and composed Hangul."""
    # A drive, a share such as \\server\logs, or the root: on Windows, none can be reached part by part.
    anchor = Path(pattern).anchor
    prefix = anchor.replace("\\", "/") if sys.platform == "win32" else anchor[:1]
    found = dict(
        _walk(root / anchor, prefix, _parts(pattern[len(anchor) :].lstrip("/\\") if anchor else pattern))
    )
    return {name: found[name] for name in sorted(found) if not _OUR_OWN.fullmatch(name)}


def _walk(directory: Path, prefix: str, parts: list[str]) -> Iterator[tuple[str, Path]]:
    part, rest = parts[0], parts[1:]
    if rest and not re.search(r"[*?\[]", part) and (directory / part).is_dir():
        yield from _walk(directory / part, f"{prefix}{part}/", rest)
        return
    if part == "**":
        yield from _walk(directory, prefix, rest or ["*"])
    for child in directory.iterdir():
        name = _readable_name(child.name)
        if _CLUTTER.search(name):
            continue
        if part == "**":
            if child.is_dir() and not _is_link(child):
                yield from _walk(child, f"{prefix}{name}/", parts)
        elif _part_matches(part, name):
            if rest and child.is_dir():
                yield from _walk(child, f"{prefix}{name}/", rest)
            elif not rest and (child.is_file() or not child.exists()):
                yield prefix + name, child


def _is_link(path: Path) -> bool:
    """A junction of Windows is no symbolic link, but can lead in a circle as well."""
    return path.is_symlink() or getattr(path.lstat(), "st_reparse_tag", 0) == _JUNCTION


def _parts(path: str) -> list[str]:
    first, *rest = path.replace("\\", "/").split("/")
    return [part for part in (first, *filter(None, rest)) if part != "."] or ["*"]


def _parts_match(pattern: list[str], path: list[str]) -> bool:
    if not pattern or not path:
        return not pattern and not path
    if pattern[0] == "**":
        return any(_parts_match(pattern[1:] or ["*"], path[skip:]) for skip in range(len(path)))
    return _part_matches(pattern[0], path[0]) and _parts_match(pattern[1:], path[1:])


def _part_matches(pattern: str, name: str) -> bool:
    # Case is ignored, as it is on most users' laptops.
    return name == pattern or fnmatchcase(name.lower(), pattern.lower())


def _readable_name(name: str) -> str:
    try:
        name.encode()
    except UnicodeEncodeError:
        # Archives made on Korean Windows unpack to names in cp949.
        name = os.fsencode(name).decode("cp949", errors="backslashreplace")
    return unicodedata.normalize("NFC", name)
