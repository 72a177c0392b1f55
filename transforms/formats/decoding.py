"""From the bytes of a text file, gzipped or not, to text. An encoding is never guessed in silence."""

import codecs
import gzip
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from fleetram.schemas.code_pages import CODE_PAGES, doubtful_words
from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_UNPACKED_BYTES, MIB
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import check_size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ["cp932", "gbk", "big5", "cp1250", "cp1251", "cp1253", "cp1254", "cp1256"]


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str
    size_bytes: int

    def open(self) -> TextIO:
        """Open it with every kind of line end read as a line feed."""
        return io.TextIOWrapper(open_bytes(self.path), self.encoding)


@dataclass(frozen=True)
class _Scan:
    size_bytes: int
    bad_line: int | None = None
    sample: bytes = b""
    """Bytes from the start of the first line that could not be decoded."""


def open_bytes(path: Path) -> BinaryIO:
    with path.open("rb") as file:
        is_gzip = file.read(2) == b"\x1f\x8b"
    return cast(BinaryIO, gzip.open(path)) if is_gzip else path.open("rb")


def decode(path: Path, stated: str | None, notes: Notes) -> TextFile:
    """Find the encoding in which the whole file can be read. A byte-order mark beats `stated`."""
    with open_bytes(path) as file:
        head = file.read(4096)
    declared = _marked(head) or ("cp949" if stated == "euc_kr" else stated) or _unmarked_utf16(head)
    if not declared and len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 20:
        raise FileRefusedError(Message("wrong_format"))
    encoding = declared or "utf-8"
    scan = _scan(path, encoding)
    if scan.bad_line is None:
        return TextFile(path, encoding, scan.size_bytes)
    if declared:
        raise FileRefusedError(Message("wrong_encoding", line=scan.bad_line, encoding=encoding))
    return _decode_legacy(path, scan, notes)


def _marked(head: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 10, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _scan(path: Path, encoding: str) -> _Scan:
    decoder = codecs.getincrementaldecoder(encoding)()
    size = 0
    with open_bytes(path) as file:
        while True:
            piece = file.read(4 * MIB)
            check_size(size + len(piece), MAX_UNPACKED_BYTES, "unpacked")
            try:
                decoder.decode(piece, final=not piece)
            except UnicodeDecodeError as error:
                start = error.object.rfind(b"\n", 0, error.start) + 1
                line = _count_lines(path, size) + error.object.count(b"\n", 0, start) + 1
                return _Scan(size, line, error.object[start : error.start + 65536])
            except UnicodeError:
                return _Scan(size, 1)
            if not piece:
                return _Scan(size)
            size += len(piece)


def _count_lines(path: Path, size_bytes: int) -> int:
    with open_bytes(path) as file:
        return sum(file.read(4 * MIB).count(b"\n") for _ in range(size_bytes // (4 * MIB)))


def _decode_legacy(path: Path, utf8: _Scan, notes: Notes) -> TextFile:
    if (named := _named_in_markup(path)) and (scan := _scan(path, named)).bad_line is None:
        return TextFile(path, named, scan.size_bytes)
    for encoding, is_likely in CODE_PAGES.items():
        text = codecs.getincrementaldecoder(encoding)("replace").decode(utf8.sample)
        is_mixed = encoding == "cp1252" and _has_utf8(path, utf8.sample)  # Nearly any bytes are valid cp1252.
        if is_likely(text) and not is_mixed and (scan := _scan(path, encoding)).bad_line is None:
            if words := doubtful_words(text):
                notes.add(Message("encoding_guessed", encoding=encoding, words=words), utf8.bad_line)
            return TextFile(path, encoding, scan.size_bytes)
    if _has_utf8(path, utf8.sample):
        raise FileRefusedError(Message("wrong_encoding", wording="mixed", line=utf8.bad_line))
    raise FileRefusedError(
        Message("wrong_encoding", wording="unknown", line=utf8.bad_line, encoding=_guess(utf8.sample))
    )


def _named_in_markup(path: Path) -> str | None:
    with open_bytes(path) as file:
        found = re.match(rb"(?is)\s*<.*?(?:charset|encoding)=[\"']?([\w-]+)", file.read(4096))
    try:
        name = codecs.lookup(found[1].decode()).name if found else None
        b"a".decode(name or "ascii", "ignore")
    except (LookupError, ValueError):
        return None
    # Many exports say Latin-1 whatever they hold, and any bytes are valid in it.
    return {"euc_kr": "cp949", "iso8859-1": None, "cp1252": None}.get(name or "", name)


def _has_utf8(path: Path, sample: bytes) -> bool:
    """Whether whole lines are non-ASCII UTF-8, which lines in a code page seldom are by chance."""
    with open_bytes(path) as file:
        lines = [line for line in (file.read(MIB) + b"\n" + sample).splitlines() if not line.isascii()]
    text = b"\n".join(lines).decode("utf-8", "replace")
    whole = sum("\ufffd" not in line for line in text.split("\n"))
    bad = text.count("\ufffd")
    good = len(re.findall(r"[^\x00-\x7f]", text)) - bad
    return whole > len(lines) / 4 or good > bad


def _guess(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[^\s,;]*[\x80-\xff][^\s,;]*", sample))
    best = from_bytes(words, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else _OTHER_CODE_PAGES[0]
