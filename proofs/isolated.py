"""Checking a claim under a time limit that nothing can overrun."""

from __future__ import annotations

from functools import partial

from ..exact.exceptions import InputError
from ..exact.files.decoding import Source
from ..symbolic import Claim, Result, check
from ..symbolic.checking import DEFAULT_SECONDS
from ..symbolic.deadline import Deadline
from ..symbolic.language.claimfile import claim_in, file_text
from .workers import GRACE, Stopped, as_finished

MAX_SECONDS = 604_800


def check_isolated(
    claim: Claim | Source,
    *,
    timeout: float = DEFAULT_SECONDS,
    strict: bool = False,
    encoding: str | None = None,
) -> Result:
    """`truetail.symbolic.check` in a child process, which is killed 3 seconds of CPU after ``timeout``.

    The verdict is then ``undecided``, as it is if the engine crashes or hangs. A file is parsed under the
    same limit.

    >>> check_isolated(Claim.parse("(n + 1)^2 = n^2 + 1", integers="n")).verdict
    'refuted'
    """
    if not isinstance(timeout, int | float) or not 0 < timeout <= MAX_SECONDS:
        raise InputError(
            f"the time limit must be above 0 and at most {MAX_SECONDS:,} seconds, not {timeout!r}"
        )
    given = claim if isinstance(claim, Claim) else file_text(claim, encoding)
    [(_, result)] = as_finished([partial(_check, given, timeout, strict)], 1, timeout + GRACE)
    if isinstance(result, Stopped):
        return Result("undecided", result.reason, claim if isinstance(claim, Claim) else None)
    return result


def _check(given: Claim | str, timeout: float, strict: bool) -> Result:
    deadline = Deadline.after(timeout)
    claim = claim_in(given) if isinstance(given, str) else given
    return check(claim, timeout=max(deadline.left, timeout / 10), strict=strict)
