"""The members of a family, each of which is a sequence with a name such as ``h(2)``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import product

from .effort import Unshown


def member_name(family: str, leading: Iterable[int]) -> str:
    """The name of the member with those arguments; with none, the name itself.

    >>> member_name("h", (2, -1))
    'h(2, -1)'
    """
    arguments = ", ".join(map(str, leading))
    return f"{family}({arguments})" if arguments else family


@lru_cache(maxsize=4096)
def parts(name: str) -> tuple[str, tuple[int, ...]]:
    """The declared name behind a sequence, and the arguments that make it a member."""
    family, _, arguments = name.partition("(")
    return family, tuple(map(int, arguments[:-1].split(","))) if arguments else ()


def nearest(leading: Iterable[int], rows: range | None) -> tuple[int, ...]:
    """The arguments of the member that stands for another, in a family whose members differ only within ``rows``."""
    return tuple(leading if rows is None else (min(max(i, rows[0]), rows[-1]) for i in leading))


def member_names(family: str, arguments: int, rows: range) -> Iterator[str]:
    """The members, of a family with so many ``arguments``, whose leading ones all lie in ``rows``."""
    return (member_name(family, leading) for leading in product(rows, repeat=arguments - 1))


class Descent:
    """The members whose forms are being derived, each from the next. To ask for ever later ones would never end."""

    def __init__(self) -> None:
        self._open: list[tuple[str, tuple[int, ...]]] = []

    @contextmanager
    def into(self, name: str) -> Iterator[None]:
        """Raises Unshown if a member lies further out than one of its family that waits for it."""
        family, leading = parts(name)
        if any(other == family and sum(map(abs, at)) < sum(map(abs, leading)) for other, at in self._open):
            raise Unshown("a member is defined by later ones")
        self._open.append((family, leading))
        try:
            yield
        finally:
            self._open.pop()
