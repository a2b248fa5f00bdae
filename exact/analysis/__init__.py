"""Error measurement: the digits that a method keeps in an arithmetic."""

from ..views import register
from .accuracy import Accuracy, Score
from .advice import Advice
from .comparison import Comparison, compare
from .growth import Growth
from .run import Run

__all__ = ["Accuracy", "Advice", "Comparison", "Growth", "Run", "Score", "compare"]

register(Run, frame=f"{__name__}.tables", html=f"{__name__}.tables")
register(Comparison, frame=f"{__name__}.tables", html=f"{__name__}.tables", draw=f"{__name__}.plot")
