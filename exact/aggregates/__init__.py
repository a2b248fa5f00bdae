"""Laws of an aggregate loss. Methods and certified values take these, and a model adds the choice among them."""

from .base import Aggregate
from .collective import Collective
from .individual import Individual

__all__ = ["Aggregate", "Collective", "Individual"]
