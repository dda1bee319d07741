"""The exceptions and the warning that fastsol raises."""

import difflib
import os
import sys
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A malformed call or file. The message says what to change."""


class MissingDataError(InputError):
    """A substance is unknown, or lacks something that the model needs."""


class FastsolWarning(UserWarning):
    """Something about a result that its user should know."""


def warn(message: str) -> None:
    """Warn at the first line outside this package, which is the one that the user can change."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FastsolWarning, stacklevel=level)


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among the valid ones."""
    names = list(valid)
    folded = {candidate.lower(): candidate for candidate in names[:1000]}
    close = difflib.get_close_matches(str(name)[:100].lower(), folded, n=1)
    hint = f" (did you mean {folded[close[0]]!r}?)" if close else ""
    listed = ", ".join(names[:80]) + ", ..." * (len(names) > 80)
    return InputError(f"unknown {kind} {name!r:.100}{hint}; valid: {listed or 'none'}")
