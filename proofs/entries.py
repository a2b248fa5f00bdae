"""The catalogue's entries, read from the TOML files in catalogue/. docs/architecture.md gives their keys."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Any

from ..exact.exceptions import InputError
from ..symbolic import Claim
from ..symbolic.language.claimfile import KEYS
from ..symbolic.language.display import Displayed
from .citing import with_cited

PAPERS: Mapping[str, str] = {
    "dws": "Dhaene, Willmot and Sundt, Recursions for Distribution Functions and Stop-Loss Transforms",
    "hu": "Hürlimann (2016), Backward Difference Recursions and Infinite Series Representations in "
    "Computational Risk Theory",
    "h94": "Hesselager (1994), A Recursive Procedure for Calculation of Some Compound Distributions",
    "pw": "Panjer and Willmot (1982), Recursions for Compound Distributions",
    "h97": "Hesselager (1997), Recursions for a Class of Compound Lagrangian Distributions",
}
"""Each paper's key, which begins the IDs of its statements, and its citation."""

FAULTS: Mapping[str, str] = {
    "error": "A reader who follows the transcription gets a wrong result.",
    "missing condition": "True wherever it is defined, or under a premise that the paper implies.",
    "misprint": "An evident slip, which may be the transcription's.",
}
"""The grades of a statement that fails as transcribed, the gravest first, and what each means."""

_LISTS = tuple(key for key in KEYS if key not in ("claim", "title"))


@dataclass(frozen=True, repr=False)
class Entry(Displayed):
    """One statement of a paper as transcribed, and its correction if it needs one. It holds no verdict."""

    id: str
    title: str
    section: str
    #: The arguments of `Claim.parse`. They stay text here, because a transcription may be ill-formed.
    printed: Mapping[str, Any]
    corrected: Mapping[str, Any] | None = None
    #: Further IDs that this entry settles, because they say the same.
    covers: tuple[str, ...] = ()
    #: How the statement was read, and anything that the formal version leaves out.
    note: str = ""
    #: How the formal version falls short of the paper's statement, if it does. The verdict's scope repeats it.
    restriction: str = ""
    #: What the correction changes, in words.
    repair: str = ""
    #: Whether a reader who follows the transcription gets wrong numbers, rather than just being puzzled.
    changes_results: bool = False
    #: Whether the statement says that its series converge. Otherwise that is taken as understood.
    asserts_convergence: bool = False
    #: The IDs of the entries whose goals stand before this one's, as lemmas.
    cites: tuple[str, ...] = ()
    #: The grade of what the correction mends, one of `FAULTS`. It is model-labelled, and is no verdict.
    fault: str | None = None
    #: The ID of an entry that holds this one's formula too. Both are verified, and the formula is counted once.
    restates: str = ""
    #: Whether this is one of its paper's main results, with which every report begins.
    headline: bool = False

    def __post_init__(self) -> None:
        if self.fault not in (None, *FAULTS):
            raise InputError(f"the fault of {self.id} must be one of {', '.join(FAULTS)}, not {self.fault!r}")

    @property
    def paper(self) -> str:
        """The key of the entry's paper."""
        return self.id.split(".")[0]

    def claim(self, corrected: bool = False) -> Claim:
        """The statement as transcribed, or its correction if it has one and that is asked for."""
        return Claim.parse(**self._form(corrected), title=self.title)

    def _form(self, corrected: bool) -> Mapping[str, Any]:
        return self.corrected if corrected and self.corrected else self.printed

    def lines(self, corrected: bool = False) -> list[tuple[str, str]]:
        """The formulas as they were entered, each after its role as in `Claim.lines`."""
        form = self._form(corrected)
        goals = form["claim"]
        parts = {"let": form["define"], "assume": form["assume"]}
        parts["claim"] = [goals] if isinstance(goals, str) else goals
        return [(role, " ".join(text.split())) for role, texts in parts.items() for text in texts]

    def __repr__(self) -> str:
        return f"<Entry {self.id}: {self.title}>"


@dataclass(frozen=True)
class Omission:
    """A statement that has no entry, such as a remark in prose, and the reason."""

    id: str
    title: str
    reason: str

    @property
    def paper(self) -> str:
        """The key of the statement's paper."""
        return self.id.split(".")[0]


def omitted(*names: str) -> tuple[Omission, ...]:
    """The statements without an entry that have these IDs or are of these papers. With no name, all of them.

    >>> omitted("dws.thm1")
    ()
    """
    keys = {str(name).strip().lower() for name in names}
    return tuple(o for o in _omissions() if not names or keys & {o.paper, o.id.lower()})


def catalogue(*names: str) -> tuple[Entry, ...]:
    """The entries with these IDs, or that cover them, or of these papers. With no name, all of them.

    >>> catalogue("dws.thm1")
    (<Entry dws.thm1: Theorem 1, (4): cumulating t times shifts b>,)
    """
    entries = _entries()
    chosen: dict[str, Entry] = {}
    for name in names:
        key = str(name).strip().lower()
        matches = [e for e in entries if key in (e.paper, e.id.lower(), *map(str.lower, e.covers))]
        if not matches and key not in PAPERS:
            if left_out := omitted(key):
                raise InputError(f"{left_out[0].id} is omitted from the catalogue: {left_out[0].reason}")
            known = [*(i for e in entries for i in (e.id, *e.covers)), *(o.id for o in omitted())]
            close = get_close_matches(key[:60], known, n=3)
            hint = f" Did you mean {' or '.join(close)}?" if close else ""
            raise InputError(
                f"unknown statement or paper {key[:60]!r}. The papers are {', '.join(PAPERS)}.{hint}"
            )
        chosen |= {entry.id: entry for entry in matches}
    return tuple(chosen.values()) if names else entries


@cache
def _entries() -> tuple[Entry, ...]:
    return entries_in(documents())


def entries_in(tables: Iterable[dict[str, Any]]) -> tuple[Entry, ...]:
    """The entries of some files of a catalogue."""
    found = [entry for document in tables for entry in _read(document)]
    cites, valid = {e.id: e.cites for e in found}, {e.id: e.corrected or e.printed for e in found}
    return tuple(
        replace(
            entry,
            printed=with_cited(entry.id, entry.printed, cites, valid),
            corrected=entry.corrected and with_cited(entry.id, entry.corrected, cites, valid),
        )
        for entry in found
    )


@cache
def _omissions() -> tuple[Omission, ...]:
    return tuple(Omission(**table) for document in documents() for table in document.get("omitted", []))


def _in_order(name: str) -> str:
    """A key by which section 10 follows section 9."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(4), name)


def documents() -> Iterator[dict[str, Any]]:
    """Each file of the catalogue, by paper and then by name."""
    for paper in PAPERS:
        folder = files(__package__) / "catalogue" / paper
        for path in sorted(folder.iterdir(), key=lambda p: _in_order(p.name)) if folder.is_dir() else ():
            if path.name.endswith(".toml"):
                yield tomllib.loads(path.read_text(encoding="utf-8"))


def _read(document: dict[str, Any]) -> Iterator[Entry]:
    for table in map(dict, document.get("entry", [])):
        own = {key: table.pop(key) for key in (*_LISTS, "claim", "given") if key in table}
        correction = dict(table.pop("corrected", {}))
        also = correction.pop("also", [])
        yield Entry(
            section=document["section"],
            printed=_arguments(own, document, []),
            corrected=_arguments(own | correction, document, also) if correction or also else None,
            covers=tuple(table.pop("covers", ())),
            cites=tuple(table.pop("cites", ())),
            **table,
        )


def _arguments(table: dict[str, Any], document: dict[str, Any], also: list[str]) -> dict[str, Any]:
    """An entry's own lists after those of the settings that it is ``given``."""
    parts = [*(document["setting"][name] for name in table.get("given", [])), table, {"assume": also}]
    lists = {key: list(dict.fromkeys(item for part in parts for item in part.get(key, []))) for key in _LISTS}
    return {key: value for key, value in table.items() if key != "given"} | lists
