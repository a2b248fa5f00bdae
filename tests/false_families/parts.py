"""Random parts whose properties are known, from which the families build their claims."""

from fractions import Fraction
from typing import NamedTuple

from .draft import at, lit


def vanishing(d):
    """A formula in x that tends to 0, and is positive at 0."""
    k, q = d.between(1, 5), lit(d.probability())
    return d.pick(
        f"1/(x + {k})",
        f"1/(x + {k})^2",
        f"1/((x + {k})*(x + {k + 1}))",
        f"(-1)^x/(x + {k})",
        f"{q}^x",
        f"(-{q})^x",
        f"(x + {k})*{q}^x",
        f"indicator(x < {k})",
    )


def tending_to(d, limit):
    """A formula in x with this limit."""
    k = d.between(1, 5)
    return d.pick(
        f"{limit} + {lit(d.signed())}*{vanishing(d)}",
        f"{limit}*(1 - {vanishing(d)})",
        f"{limit}*(x + {k})/(x + {k + d.between(1, 3)})",
        f"{limit}*indicator(x >= {k - 1})",
    )


def distribution(d):
    """The terms of a distribution with a mean, which are positive at 0, 1 and 2."""
    q = d.probability()
    return d.pick(d.masses(), f"{lit(1 - q)}*{lit(q)}^x", f"{lit((1 - q) ** 2)}*(x + 1)*{lit(q)}^x")


def identity(d):
    """Two formulas in s that are equal for all s >= 0, whatever their sequences are."""
    f, k = d.sequence(d.terms()), d.between(1, 3)
    kind = d.between(0, 8)
    if kind < 2:
        g = d.sequence(d.terms())
        return [
            (f"cum(conv({f}, {g}), {k})(s)", f"conv(cum({f}, {k}), {g})(s)"),
            (f"s*conv({f}, {g})(s)", f"sum(x*({f}(x)*{g}(s-x) + {g}(x)*{f}(s-x)), x, 0, s)"),
        ][kind]
    if kind == 2:
        t = d.integer(k)
        return f"cum({f}, {t} + 1)(s)", f"cum({f}, {t} + 1)(s-1) + cum({f}, {t})(s)"
    return d.pick(
        (f"cum({f}, {k + 1})(s)", f"sum(binomial(x + {k}, {k})*{f}(s-x), x, 0, s)"),
        (f"diff(cum({f}, {k}), {k})(s)", f"{f}(s)"),
        (f"tail({f})(s)", f"total({f}) - cum({f})(s)"),
        (f"stoploss({f})(s) - stoploss({f})(s+1)", f"tail({f})(s)"),
        (f"sum(x*{f}(x), x, 0, s)", f"(s + 1)*cum({f})(s) - cum({f}, 2)(s)"),
        (f"sum({f}(s-x), x, 0, s)", f"cum({f})(s)"),
    )


class Law(NamedTuple):
    """A recursion f(x) = step for x >= 1, its solution, and an equivalent equation in series. @ stands for f."""

    step: str
    solution: str
    series: tuple[str, str]

    def broken_at(self, d, index):
        """A sequence that obeys the recursion but at one index, where it first leaves the solution."""
        return d.sequence(
            f"{d.positive()} if x == 0 else {self.step} + {lit(d.signed())}*indicator(x = {index})"
        )

    def recursion(self, f, factor=""):
        sides = (f"{f}(s)", at(self.step, "s").replace("@", f))
        return " = ".join(f"({factor})*({side})" if factor else side for side in sides)

    def conclude(self, d, f, index):
        """Claim a consequence of the whole recursion, which fails if that is broken at the index."""
        solution = self.solution.replace("@", f)
        form = d.pick("term", "term", "sum", "series")
        if form == "term":
            d.claim(f"{f}(s)", "=", at(solution, "s"), "s >= 0", s=index)
        elif form == "sum":
            d.claim(f"cum({f})(s)", "=", f"sum({solution}, x, 0, s)", "s >= 0", s=index)
        else:
            left, right = (side.replace("@", f) for side in self.series)
            d.claim(left, "=", right, z=index)


def law(d):
    q = d.number(d.signed())
    kind = d.pick("geometric", "poisson", "negative binomial", "arithmetic", "squares", "renewal")
    if kind == "negative binomial":
        r = d.number(d.positive())
        series = (f"z*(1 - {q}*z)*deriv(gf(@))", f"{q}*{r}*z*gf(@)")
        return Law(f"{q}*({r} + x - 1)/x*@(x-1)", f"@(0)*rising({r}, x)*{q}^x/factorial(x)", series)
    return {
        "geometric": Law(f"{q}*@(x-1)", f"@(0)*{q}^x", (f"(1 - {q}*z)*gf(@)", "@(0)")),
        "poisson": Law(f"{q}/x*@(x-1)", f"@(0)*{q}^x/factorial(x)", ("z*deriv(gf(@))", f"{q}*z*gf(@)")),
        "arithmetic": Law(f"@(x-1) + {q}", f"@(0) + {q}*x", ("(1 - z)^2*gf(@)", f"@(0)*(1 - z) + {q}*z")),
        "squares": Law(
            f"@(x-1) + {q}*(2*x - 1)",
            f"@(0) + {q}*x^2",
            ("(1 - z)^3*gf(@)", f"@(0)*(1 - z)^2 + {q}*z*(1 + z)"),
        ),
        "renewal": Law(
            f"{q}*sum(@(x-y), y, 1, x)",
            f"@(0)*(indicator(x = 0) + indicator(x >= 1)*{q}*(1 + {q})^max(x - 1, 0))",
            (f"(1 - (1 + {q})*z)*gf(@)", "@(0)*(1 - z)"),
        ),
    }[kind]


def summand(d):
    """A formula in x that is positive from x = 1, and one whose differences it gives at every integer."""
    q, k = lit(1 + Fraction(d.positive())), d.between(1, 4)
    return d.pick(
        (f"{k}", f"{k}*x"),
        (f"(x + {k})", f"x*(x + {2 * k + 1})/2"),
        ("x^2", "x*(x + 1)*(2*x + 1)/6"),
        ("x^3", "(x*(x + 1)/2)^2"),
        (f"{q}^x", f"{q}^(x + 1)/({q} - 1)"),
        (f"rising(x, {k})", f"rising(x, {k + 1})/{k + 1}"),
        (f"binomial(x + {k}, {k})", f"binomial(x + {k + 1}, {k + 1})"),
    )
