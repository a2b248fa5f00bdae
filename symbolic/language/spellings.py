"""How the claim language writes what other notations write differently. These are the hints in its refusals."""

from __future__ import annotations

from collections.abc import Collection

SUM = "write sum(f(k), k, 0, n)"
RANGE = "give each index a range, as in 'for n >= 0' or 'for 1 <= k <= n, s >= 0'"
_INTEGRAL = "write integral(f(y), y, 0, x)"
_CASES = (
    "write cases with indicator, as in a*indicator(n = 0) + b*indicator(n > 0), or as statements with 'for'"
)
_REMAINDER = "write n - m*floor(n/m) for the remainder of n by m"
_MOMENTS = "a law is its sequence f: write mean(f), or sum(x^2*f(x), x, 0, inf)"
_PI = "write gamma(1/2)^2 for pi"
_DERIVATIVE = (
    "write deriv(F) for a series; for a function, declare its derivative g and use integral(g(y), y, 0, x)"
)
_AFTER = f"the ranges come last: {RANGE}"
_IMPLIES = "write >= and <= for comparisons; list what is given under assume"


def _each(hints: dict[str, str]) -> dict[str, str]:
    return {word: hint for words, hint in hints.items() for word in words.split()}


_MARKS = _each(
    {
        "!": "write factorial(n)",
        "[ ]": "write f(n) for a term, round brackets to group, and mean(f) for an expectation",
        "{ }": "write round brackets, as in x^(n + 1) and f(n - 1)",
        "' ′": _DERIVATIVE,
        "|": "write abs(x)",
        "%": _REMAINDER,
        "..": f"{SUM}, or {RANGE}",
        "…": f"{SUM}, or {RANGE}",
        "∑": SUM,
        "∏": "write product(f(k), k, 1, n)",
        "∫": _INTEGRAL,
        "√": "write sqrt(x)",
        "⌊": "write floor(x)",
        "⌈": "write -floor(-x)",
        "∈ ∀": RANGE,
        ":": f"write = to define a name; {_AFTER}",
        "?": _CASES,
        "& ; ∧": "join statements with 'and', or give a list of them",
        "\\ $": "write plain text and not LaTeX, as in binomial(n, k)*a/b",
        "_": "write f(n) for a term",
        "∗ ⋆ @": "write conv(f, g) for a convolution",
        "=> =< -> ⇒ →": _IMPLIES,
        "<>": "write !=",
    }
)
#: Words that stand between formulas, or before one.
_WORDS = _each(
    {
        "if else then otherwise": _CASES,
        "mod": _REMAINDER,
        "in": RANGE,
        "where when whenever with given provided": "write 'for' before a range; list what is given under assume",
        "implies iff": "list what is given under assume, and what follows under claim",
        "forall for": _AFTER,
        "from to": SUM,
        "choose": "write binomial(n, k)",
        "or": "there is no 'or': write a*b = 0 for a = 0 or b = 0",
        "dx dy dt du": _INTEGRAL,
    }
)
_FUNCTIONS = _each(
    {
        "sum summation add sigma σ": SUM,
        "prod product mul pi π": "write product(f(k), k, 1, n)",
        "int integrate integral": _INTEGRAL,
        "c choose binom comb ncr binomial": "write binomial(n, k)",
        "gamma γ": "write gamma(x)",
        "fact factorial": "write factorial(n)",
        "ln": "write log(x)",
        "log2 log10": "write log(x)/log(2), for the base 2",
        "pow": "write x^n, or power(h, n) for a convolution power",
        "ceil ceiling": "write -floor(-x)",
        "beta b β": "write gamma(a)*gamma(b)/gamma(a + b) for the beta function",
        "pochhammer poch rf risingfactorial": "write rising(x, k)",
        "ff fallingfactorial perm": "write falling(x, k)",
        "mod rem": _REMAINDER,
        "if ifelse piecewise cases": _CASES,
        "i ind heaviside step delta kroneckerdelta": "write indicator(n = 0), or with any other comparison",
        "e expectation var variance": _MOMENTS,
        "p pr prob": "a law is its sequence f: write f(n), cum(f)(n) or tail(f)(n)",
        "d derivative": _DERIVATIVE,
        "convolve convolution": "write conv(f, g)",
        "cumsum cdf": "write cum(f)(n)",
        "pgf": "write gf(f)",
        "lim limit": "there are no limits, but a sum or an integral may run to inf",
    }
)
_CONSTANTS = _each(
    {
        "e": "write exp(1) for Euler's number, and exp(x) for e^x",
        "pi π": _PI,
        "oo infinity infty inf": "write inf, which can only be the upper limit of a sum or an integral",
    }
)


def foreign_mark(text: str, position: int) -> tuple[str, str] | None:
    """A mark at that position that other notations have, with the hint for it."""
    marks = (text[position : position + 2], text[position])
    return next(((mark, _MARKS[mark]) for mark in marks if mark in _MARKS), None)


def for_word(word: str) -> str | None:
    """The hint for a word where an operator should be."""
    return _WORDS.get(word.lower())


def for_name(name: str, called: bool, known: Collection[str]) -> str | None:
    """The hint for an unknown name, which may be ``called`` with arguments."""
    if hint := (_FUNCTIONS if called else _CONSTANTS).get(name.lower()):
        return f"declare it, or {hint}" if len(name) < 3 and hint.startswith("write") else hint
    stem, _, index = name.partition("_")
    if stem in known and index and not called:
        return f"write {stem}({index}) for a term, or declare it"
    if name[-1] in "²³" and name[:-1] in known:
        return f"write {name[:-1]}^{'²³'.index(name[-1]) + 2}"
    if 1 < len(name) < 4 and all(letter in known for letter in name):
        return f"write {'*'.join(name)} for a product, or declare it"
    return None
