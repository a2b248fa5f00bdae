"""The compiled float loop has the bits of the generic one."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from truetail.exact.backends import get_backend
from truetail.exact.fast import floats
from truetail.exact.recursions import Recursion, panjer

BACKENDS = pytest.mark.parametrize("backend", [get_backend("float64"), get_backend("float32")], ids=repr)


def bits(recursion, compiled):
    with (
        patch.object(floats, "repays", return_value=compiled),
        patch.object(floats, "_CHUNK_TERMS", 300),
        patch.object(floats._LOOPS, "advance", wraps=floats._LOOPS.advance) as advance,
    ):
        values = recursion.run()
    assert advance.called == compiled
    assert {type(value) for value in values} == {recursion.backend.dtype}
    return [float(value).hex() for value in values]  # which tells the zeros apart, but not NaNs


def numbers(draw, backend):
    """Floats of one kind: ordinary, with zeros and subnormals, or any at all."""
    info = backend.format
    ordinary = st.floats(draw(st.sampled_from([0, -1])), 1, width=info.bits)
    small = st.floats(-float(info.tiny), float(info.tiny), width=info.bits) | st.sampled_from([0.0, -0.0])
    kinds = [ordinary, small, ordinary | small, ordinary | st.floats(width=info.bits)]
    return draw(st.sampled_from(kinds)).map(backend.dtype)


def lists(draw, backend, least=0):
    size = draw(st.sampled_from([least, 1, 3, 33, 70]))
    return np.resize(draw(st.lists(numbers(draw, backend), min_size=1, max_size=7)), size)


@BACKENDS
@settings(deadline=None)
@given(st.data(), st.integers(2, 120))
def test_the_general_recursion(backend, data, points):
    draw, number = data.draw, numbers(data.draw, backend)
    a, b, g, r = (list(lists(draw, backend)) for _ in range(4))
    recursion = Recursion(backend, points, draw(number), a, b, g, draw(st.none() | number), r=r)
    assert bits(recursion, True) == bits(recursion, False)


@BACKENDS
@settings(deadline=None)
@given(st.data(), st.integers(2, 120))
def test_panjer(backend, data, points):
    draw, number = data.draw, numbers(data.draw, backend)
    h, first = list(lists(draw, backend, 1)), draw(st.none() | number)
    recursion = panjer(draw(number), draw(number), h, draw(number), points, backend, first)
    assert bits(recursion, True) == bits(recursion, False)


@BACKENDS
@pytest.mark.parametrize("a", [0, 0.125, -0.125])
def test_a_tail_that_passes_through_the_subnormals(backend, a):
    h = [backend.convert(mass) for mass in (0.1, 0, 0.6, 0.3)]
    recursion = replace(
        panjer(backend.convert(a), backend.convert(0.7), h, backend.one, 2000, backend), shift=3
    )
    generic = bits(recursion, False)
    assert any(0 < abs(float.fromhex(value)) < backend.format.tiny for value in generic)
    assert bits(recursion, True) == generic
