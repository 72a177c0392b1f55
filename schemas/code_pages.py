"""Whether text that was decoded from a legacy code page looks as if that was the right one."""

import re

_SURE_SYLLABLES = 15


def is_korean(text: str) -> bool:
    """Other code pages often decode as cp949 too, but into Hanja and rare syllables."""
    letters = re.findall(r"[\u3040-\u30ff\u4e00-\ud7a3\uf900-\ufaff\ufffd]", text)
    common = sum("가" <= letter <= "힣" and len(letter.encode("euc-kr")) == 2 for letter in letters)
    return common >= 0.85 * len(letters)


def is_western(text: str) -> bool:
    """Western accents stand among plain letters. Other scripts give runs of them, and UTF-8 pairs like Ã©."""
    return not re.search(r"\ufffd|[^\x00-\x7f\xa0]{4}|[ÃÂ][\x80-\xbf]|â€", text)


def doubtful_words(text: str) -> str | None:
    """A few words for the user to check, unless the text is too plainly Korean to be anything else."""
    if len(set(re.findall("[가-힣]", text))) >= _SURE_SYLLABLES:
        return None
    return " ".join(re.findall(r"\w*[^\x00-\x7f]+\w*", text)[:3])


CODE_PAGES = {"cp949": is_korean, "cp1252": is_western}
