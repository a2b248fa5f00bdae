"""A catalogue entry may cite another."""

import pytest

from truetail.exact import InputError
from truetail.proofs.entries import entries_in
from truetail.symbolic import check

SQUARES = {"sequences": ["f"], "assume": ["f(0) = 0", "f(n) = f(n-1) + 2*n - 1 for n >= 1"]}


def entries(**tables):
    rows = [{"id": name, "title": name, "given": ["squares"], **table} for name, table in tables.items()]
    return {e.id: e for e in entries_in([{"section": "1", "setting": {"squares": SQUARES}, "entry": rows}])}


def test_an_entry_is_proved_from_the_corrected_form_that_it_cites_and_inherits_its_conditions():
    found = entries(
        last={"claim": "f(2*n) = 4*f(n) for n >= 0", "cites": ["middle"]},
        middle={"constants": ["c"], "claim": "c*f(1)/c = 1", "cites": ["first"]},
        first={"claim": "f(n) = n for n >= 0", "corrected": {"claim": "f(n) = n^2 for n >= 0"}},
    )
    result = check(found["last"].claim())
    assert (result.verdict, result.replayed, result.conditions) == ("proved", True, ("c != 0",))
    assert "By part 1 of the claim" in str(result.proof)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"cites": ["a"]}, "in a circle: a, b, a"),
        ({"cites": ["b"]}, "in a circle: a, b, b"),
        ({"cites": ["c"]}, "b cites c, which is no entry"),
        ({"assume": ["f(1) > 0"]}, r"does not make its assumption f\(1\) > 0"),
    ],
)
def test_a_citation_that_cannot_hold_is_refused(second, message):
    with pytest.raises(InputError, match=message):
        entries(a={"claim": "f(1) = 1", "cites": ["b"]}, b={"claim": "f(2) = 4", **second})
