"""Laws of an aggregate loss, and their results."""

from ..methods.evaluation import QUANTITIES
from .base import Model
from .compound import Compound
from .portfolio import Portfolio
from .risk import RiskMeasures
from .values import Values

__all__ = ["QUANTITIES", "Compound", "Model", "Portfolio", "RiskMeasures", "Values"]
