"""The rules of creative telescoping."""

from __future__ import annotations

from collections.abc import Mapping

from .goals import Change
from .steps import Inference

INFERENCES: Mapping[str, Inference] = {}
CHANGES: Mapping[str, Change] = {}
