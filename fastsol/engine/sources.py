"""A hash of a module's source and of every file of its package that it imports, however deep."""

import ast
import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[1]
# Parsing whole files would add a tenth to the time of a first answer.
_IMPORT = re.compile(
    rb"^[ \t]*((?:from[ \t]+[\w.]+[ \t]+)?import[ \t]+(?:\([^)]*\)|(?:\\\r?\n|[^\n#])*))", re.MULTILINE
)


def _file_of(module: Path) -> Path | None:
    return next((file for file in (module / "__init__.py", module.with_suffix(".py")) if file.is_file()), None)


def _imported(statement: ast.AST, path: Path) -> Iterator[Path | None]:
    if isinstance(statement, ast.Import):
        for alias in statement.names:
            package, *rest = alias.name.split(".")
            yield _file_of(_ROOT.joinpath(*rest)) if package == _ROOT.name else None
    elif isinstance(statement, ast.ImportFrom):
        parts = statement.module.split(".") if statement.module else []
        if statement.level or parts[0] == _ROOT.name:
            module = (path.parents[statement.level - 1] if statement.level else _ROOT.parent).joinpath(*parts)
            yield from (_file_of(module / alias.name) or _file_of(module) for alias in statement.names)


@cache
def _read(path: Path) -> tuple[bytes, frozenset[Path]]:
    """A file's hash and the files that it imports. Read once, as the file itself is imported once."""
    source, files = path.read_bytes(), set()
    for text in _IMPORT.findall(source):
        if _ROOT.name.encode() in text or re.match(rb"from\s+\.", text):
            try:
                statements = ast.parse(text).body
            except SyntaxError:  # a docstring's line that starts like an import
                continue
            files |= {file for statement in statements for file in _imported(statement, path) if file}
    return hashlib.sha256(source).digest(), frozenset(files)


def reached(start: Path) -> set[Path]:
    """A file, and all that it imports directly or through others."""
    found, waiting = set(), [start]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting.extend(_read(path)[1])
    return found


def source_hash(module: str) -> str:
    files = reached(Path(sys.modules[module].__file__ or ""))
    return hashlib.sha256(b"".join(sorted(_read(path)[0] for path in files))).hexdigest()
