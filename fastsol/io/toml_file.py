"""A versioned TOML file, with a syntax error reported by the line and key at fault."""

import re
import sys
import tomllib
from typing import Any

from fastsol import limits
from fastsol.errors import InputError, warn
from fastsol.io import text
from fastsol.io.atomic import PathLike

_HINTS = (
    (r"[“”‘’„]", "use straight quotes"),
    (r"=\s*-?\d+,\d", "write a decimal point, or a list in [ ]"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true or false"),
    (r"[=\[,]\s*(?:[-\d.]+\s+[°A-Za-z]|[A-Za-z])", "put text, and a number with its unit, in quotes"),
    (r"\\", "write a path with /"),
)


_KEY = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])[ \t]*+(?:{_KEY}){{{limits.NESTING.most}}}", re.MULTILINE)


def _check(value: Any, key: str, depth: int = 0) -> None:
    """What TOML allows, but no later step could take."""
    limits.NESTING.check(depth, f"the nesting of {key}")
    if isinstance(value, dict):
        for name, item in value.items():
            _check(name, "a key")
            _check(item, key or name[:60], depth + 1)
    elif isinstance(value, list):
        for item in value if not set(map(type, value)) <= {float} else ():
            _check(item, key, depth + 1)
    elif isinstance(value, str):
        limits.TEXT.check(len(value), f"the text of {key}")
        if "\0" in value:
            raise InputError(f"{key} holds a zero character, which no file of results can store")
    elif isinstance(value, int) and abs(value) >= 2**63:
        raise InputError(f"{key} is too large for a whole number; write it with a decimal point")


def parse(source: str) -> dict[str, Any]:
    """TOML within the limits. ValueError where it is not TOML."""
    limits.NESTING.check(limits.NESTING.most + bool(_DEEP_KEY.search(source)), "the nesting of a key")
    try:
        content = tomllib.loads(source)
    except RecursionError:
        limits.NESTING.check(sys.getrecursionlimit(), "the nesting of a list or table")
    _check(content, "")
    return content


def read(path: PathLike, version: int) -> dict[str, Any]:
    """The file's tables without `format`, which is this version if left out."""
    raw = text.read_bytes(path)
    try:
        source = text.decode(raw).replace("\xa0", " ")
        content = parse(source)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except ValueError as error:
        place, lines = re.search(r"at line (\d+)", str(error)), source.rstrip().split("\n")
        line = lines[min(int(place[1]), len(lines)) - 1 if place else -1].strip()[:500]
        hint = next((f"; {advice}" for pattern, advice in _HINTS if re.search(pattern, line)), "")
        raise InputError(f"{path}: not valid TOML in {line[:80]!r}: {str(error)[:200]}{hint}") from None
    if b"\0" not in raw and "\ufffd" in raw.decode(errors="replace"):
        warn(f"{path} is not in UTF-8, so any letter outside ASCII may be misread; save it as UTF-8")
    found = content.pop("format", version)
    if type(found) is not int:
        raise InputError(f"{path}: format must be a whole number without quotes, not {found!r}")
    if not 1 <= found <= version:
        raise InputError(f"{path}: format: this fastsol reads format {version}, not {found!r}; a newer one may")
    return content
