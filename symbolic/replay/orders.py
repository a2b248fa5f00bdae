"""The rules for inequalities between sums and between series."""

from __future__ import annotations

from collections.abc import Mapping

from .goals import Change
from .steps import Inference

INFERENCES: Mapping[str, Inference] = {}
CHANGES: Mapping[str, Change] = {}
