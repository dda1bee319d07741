"""A user's file as bytes of bounded size, and as text in whatever encoding it was saved."""

import codecs
import math
import os
import re

from fastsol import limits
from fastsol.errors import InputError
from fastsol.io import inputs

_MARKS = (
    *((mark, "utf-32") for mark in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    *((mark, "utf-16") for mark in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "gb18030", "cp932", "cp949", "latin-1")
_FIELD_SYMBOLS = re.compile(r"[°º] ?[CF]|℃|[\d ]± ?\d|[×·] ?10")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r:.60}")
    inputs.note(path)
    try:
        with open(os.path.expanduser(path), "rb") as file:
            content = file.read(limits.FILE_SIZE.most * 10**6 + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"can't read {path}: {getattr(error, 'strerror', error)}") from None
    limits.FILE_SIZE.check(math.ceil(len(content) / 10**6), str(path))
    return content


def _candidates(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    start = content[:2000]
    if start.count(0) > len(start) / 4:
        return ("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be",)
    return ("utf-8", *_CODE_PAGES)


def _is_damaged_utf8(content: bytes) -> bool:
    """A code page seldom spells °, ± or × as UTF-8 does, so with one of these any invalid bytes are strays."""
    return b"\0" not in content and bool(_FIELD_SYMBOLS.search(content.decode(errors="ignore")))


def decode(content: bytes, encoding: str | None = None) -> str:
    """Text with plain newlines. Code pages agree on every digit, so the one that shows most of °C, ± and × wins."""
    limits.LINES.check(max(content.count(b"\n"), content.count(b"\r") // 2), "the file")
    readings = []
    if not (encoding or content.isascii()) and _is_damaged_utf8(content):
        content = content.decode(errors="replace").encode()
    for candidate in (encoding,) if encoding else _candidates(content):
        try:
            readings.append(content.decode(candidate))
        except (LookupError, TypeError):
            raise InputError(f"encoding: {encoding!r} is not the name of one") from None
        except ValueError:
            continue
        if candidate == "utf-8":
            break
    if not readings:
        raise InputError("the file is not valid text" + (f" in the encoding {encoding!r}" if encoding else ""))
    if len(readings) > 1:
        readings.sort(key=lambda reading: -len(_FIELD_SYMBOLS.findall(reading)))
    text = readings[0].rstrip("\0\x1a")
    if "\0" in text:
        line = text.partition("\0")[0].count("\n") + 1
        raise InputError(f"the file is not text: line {line} holds a zero byte")
    text = re.sub(r"\r+\n?", "\n", text.replace("\ufeff", ""))
    limits.LINES.check(text.count("\n"), "the file")
    return text
