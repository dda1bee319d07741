"""How a message names an argument: as a keyword in Python, a flag on the command line, or a key in a sweep file."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

PYTHON, COMMAND, SWEEP_FILE = "python", "command", "sweep file"
_INTERFACE = ContextVar("interface", default=PYTHON)


@contextlib.contextmanager
def speaking_to(interface: str) -> Iterator[None]:
    token = _INTERFACE.set(interface)
    try:
        yield
    finally:
        _INTERFACE.reset(token)


def either(python: str, command: str, sweep_file: str | None = None) -> str:
    return {PYTHON: python, COMMAND: command, SWEEP_FILE: sweep_file or python}[_INTERFACE.get()]


def argument(name: str, value: str = "") -> str:
    """Such as T_unit="K", or --T-unit "K"."""
    flag = f"{'-' if len(name) == 1 else '--'}{name.replace('_', '-')}"
    return either(f"{name}={value}", f"{flag} {value}".strip(), f"{name} = {value}" if value else name)


def constant(role: str, substance: str, name: str, value: str) -> str:
    """How to supply a substance's constant."""
    listed = f"[{value[1:-1]}]" if value.startswith("(") else value.replace('":', '" =')
    return either(
        f"fs.substance({substance!r}, {name}={value})",
        f"--set '{role}.{name}={listed}'",
        f"{role}.{name} = {listed} under [parameters]",
    )
