"""An entry that cites another has that one's goals before its own, where they serve as lemmas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..exact.exceptions import InputError

#: The arguments of `Claim.parse`.
Form = Mapping[str, Any]


def with_cited(name: str, form: Form, cites: Mapping[str, Sequence[str]], valid: Mapping[str, Form]) -> Form:
    """One form of an entry, with the symbols, definitions and goals of the ``valid`` forms of all that it cites.

    Those goals are proved again under this entry's assumptions, so their conditions are this entry's too.
    """
    cited = _cited(name, cites, ())
    for other in cited:
        for missing in (text for text in valid[other]["assume"] if text not in form["assume"]):
            raise InputError(f"{name} cites {other}, but does not make its assumption {missing}")
    forms = [*(valid[other] for other in cited), form]
    keys = [key for key in form if key not in ("assume", "title")] if cited else []
    return {
        **form,
        **{key: list(dict.fromkeys(item for f in forms for item in _items(f[key]))) for key in keys},
    }


def _cited(name: str, cites: Mapping[str, Sequence[str]], path: tuple[str, ...]) -> list[str]:
    """All that an entry rests on, each after what that cites."""
    if name in path:
        raise InputError(f"the entries cite each other in a circle: {', '.join((*path, name))}")
    if name not in cites:
        raise InputError(f"{path[-1]} cites {name}, which is no entry")
    return list(
        dict.fromkeys(each for other in cites[name] for each in (*_cited(other, cites, (*path, name)), other))
    )


def _items(value: str | Sequence[str]) -> Sequence[str]:
    return [value] if isinstance(value, str) else value
