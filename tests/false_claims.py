"""Whole claims that are false by construction, each with a witness and the true claim that it is near."""

import json
import random
from itertools import count
from typing import NamedTuple

from false_families import FAMILIES
from false_families.disguises import DISGUISES
from false_families.draft import Draft, Witness


class FalseClaim(NamedTuple):
    """``keys`` and ``twin`` are the arguments of `Claim.parse`."""

    family: str
    pattern: str
    keys: dict
    witness: Witness
    twin: dict

    def file(self, remark, twin=False):
        """The text of a claim file, with a remark and the witness in comments."""
        values = [
            f"{name}(x) = {value}"
            if isinstance(value, str)
            else f"{name} = ({', '.join([*map(str, value), 'then zeros'])})"
            if isinstance(value, tuple)
            else f"{name} = {value}"
            for name, value in self.witness.values.items()
        ]
        places = [f"z^{n}" if name == "z" else f"{name} = {n}" for name, n in self.witness.at.items()]
        comments = [f"{self.family}, {self.pattern}: {' '.join(remark.split())}"]
        comments.append(
            "The true twin." if twin else f"False at: {'; '.join(values + places) or 'no symbol'}"
        )
        lines = (f"{key} = {json.dumps(items)}" for key, items in (self.twin if twin else self.keys).items())
        return "\n".join([*(f"# {comment}" for comment in comments), *lines, ""])


def drawn(family, pattern, rng):
    """One claim of a pattern, in a random disguise."""
    draft = Draft(rng)
    pattern(draft)
    for disguise, probability in DISGUISES.items():
        if draft.chance(probability):
            disguise(draft)
    witness = Witness(draft.values, draft.goal.at)
    return FalseClaim(family, pattern.__name__, draft.keys(), witness, draft.keys(true=True))


def false_claims(seed, families=tuple(FAMILIES)):
    """Distinct false claims without end. The families take turns, and so do the patterns of each."""
    rng, seen = random.Random(seed), set()
    for turn in count():
        for family in families:
            while True:
                claim = drawn(family, FAMILIES[family][turn % len(FAMILIES[family])], rng)
                if (text := repr({key: sorted(items) for key, items in claim.keys.items()})) not in seen:
                    break
            seen.add(text)
            yield claim
