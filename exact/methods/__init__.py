"""The named methods, and the choice among them."""

from .base import LinearMethod, Method
from .choice import METHODS, applicable, choose_method
from .composition import Composition
from .convolution import Convolution
from .cumulative import Equation16, Theorem1, Theorem3, Theorem5
from .depril import DePril, WhiteGreville
from .factorial import FactorialSeries, FactorialSeries20
from .hesselager import Hesselager
from .hurlimann import PseudoPoisson, WeightedPmf, WeightedStopLoss
from .lagrangian import JointRecursion
from .panjer import Panjer
from .panjer_willmot import Case1a, Case1b, Case1c, Case1cLog, Case2, WillmotPanjer
from .sundt import SundtMethod
from .tails import Theorem4, Theorem6, ThreeTerm
from .two_step import TwoStep

__all__ = ["METHODS", "LinearMethod", "Method", "applicable", "choose_method"]

METHODS.update(
    {
        method.name: method
        for method in (
            Panjer(),
            SundtMethod(),
            WhiteGreville(),
            DePril(),
            Hesselager(),
            JointRecursion(),
            TwoStep(),
            Composition(),
            Convolution(),
            Theorem1(),
            Theorem3(),
            Theorem4(),
            Theorem5(),
            Theorem6(),
            Equation16(),
            ThreeTerm(),
            WillmotPanjer(),
            Case1a(),
            Case1b(),
            Case1c(),
            Case1cLog(),
            Case2(),
            WeightedStopLoss(),
            WeightedPmf(),
            PseudoPoisson(),
            FactorialSeries(),
            FactorialSeries20(),
        )
    }
)
