"""Bounds and orders that fail for want of a sign, a first index or a moment."""

from fractions import Fraction

from .draft import lit, slip


def _law(d, masses):
    return d.sequence(tuple(map(Fraction, masses)), "@(s) >= 0 for s >= 0", "total(@) = 1")


def _point(place):
    return (*[0] * place, 1)


def _renewal(d, forcing, kernel, start=0):
    """The solution of a renewal equation, whose ``forcing`` is a formula in {0}."""
    body = d.pick("{k}(y)*@({0}-y), y, 1, {0}", "{k}({0}-y)*@(y), y, 0, {0} - 1").replace("{k}", kernel)
    formula = f"{forcing} + sum({body})"
    return formula.format("x"), f"@(s) = {formula.format('s')} for s >= {start}"


def signed_convolution(d):
    """A convolution keeps an order only if the third sequence has no negative term."""
    size, gap = d.positive(), d.between(1, 4)
    f, g = _law(d, _point(0)), _law(d, _point(1))
    h = d.sequence((1 + size, *[0] * (gap - 1), -size), "total(@) = 1")
    d.assume(f"{h}(s) >= 0 for {slip(f's >= {gap + 1}', 's >= 0')}")
    operator = d.pick("tail", "stoploss")
    d.assume(f"{operator}({f})(s) <= {operator}({g})(s) for s >= 0")
    d.claim(f"{operator}(conv({f}, {h}))(s)", "<=", f"{operator}(conv({g}, {h}))(s)", "s >= 0", s=gap)


def order_from_one(d):
    """The order is assumed from a later index only, and a convolution carries the first terms on."""
    start, shift = d.between(1, 3), d.between(1, 4)
    f, g, h = _law(d, _point(start)), _law(d, _point(start - 1)), _law(d, _point(shift))
    operator = d.pick("tail", "stoploss")
    d.assume(f"{operator}({f})(s) <= {operator}({g})(s) for s >= {slip(start, 0)}")
    left, right = (f"{operator}(conv({k}, {h}))(s)" for k in (f, g))
    d.claim(left, "<=", right, f"s >= {d.between(0, 1)}", s=start + shift - 1)


def weaker_order(d):
    """Stop-loss order is not stochastic order, before or after a convolution or a random sum."""
    middle = d.between(1, 3)
    f, g = _law(d, _point(middle)), _law(d, (Fraction(1, 2), *[0] * (2 * middle - 1), Fraction(1, 2)))
    operator = slip("stoploss", "tail")
    d.assume(f"{operator}({f})(s) <= {operator}({g})(s) for s >= 0")
    form = d.pick("@", "conv(@, #)", "compound(#, @)", "compound(@, #)", "power(@, 2)")
    form = form.replace("#", _law(d, _point(1))) if "#" in form else form
    d.claim(
        f"tail({form.replace('@', f)})(s)",
        "<=",
        f"tail({form.replace('@', g)})(s)",
        "s >= 0",
        s=1 if "conv" in form else 0,
    )


def signed_mixture(d):
    """A weight above 1 gives the other part of a mixture a negative one."""
    w = d.constant(1 + d.positive(), "@ >= 0")
    d.omit(f"{w} <= 1")
    place, operator = d.between(1, 4), d.pick("tail", "stoploss")
    f, g, h = _law(d, _point(0)), _law(d, _point(place)), _law(d, d.masses())
    d.assume(f"{operator}({f})(s) <= {operator}({g})(s) for s >= 0")
    left, right = (f"{operator}({w}*{h} + (1 - {w})*{k})(s)" for k in (f, g))
    d.claim(left, "<=", right, "s >= 0", s=place - 1)


def strict_order(d):
    """Equal laws are in order, but not strictly."""
    masses = d.masses()
    f, g = _law(d, masses), _law(d, masses)
    order = d.pick(
        "tail({0})(s) <= tail({1})(s)", "cum({0})(s) >= cum({1})(s)", "stoploss({0})(s) <= stoploss({1})(s)"
    )
    d.assume(f"{order.format(f, g)} for s >= 0")
    if d.chance():
        d.claim(f"mean({f})", slip("<", "<="), f"mean({g})")
    else:
        d.claim(f"stoploss({f})(s)", slip("<", "<="), f"stoploss({g})(s)", "s >= 0", s=d.between(0, 3))


def wrong_coefficient(d):
    """Lundberg's bound with a ratio below the adjustment coefficient's holds at first, and fails later."""
    q = Fraction(d.between(2, 4), 5)
    r = q * Fraction(d.between(15, 19), 20)
    first = next(s for s in range(99) if q ** (s + 1) > r**s)
    f = _law(d, _point(1))
    rate, ratio = d.constant(q, "0 < @", "@ < 1"), d.constant(r, "0 < @", "@ < 1")
    d.assume(f"{rate}*gf({f})(1/{ratio}) {slip('>=', d.pick('<=', '='))} 1")
    psi = d.sequence(*_renewal(d, f"{rate}*tail({f})({{0}})", f"{rate}*{f}"))
    d.claim(f"{psi}(s)", "<=", f"{ratio}^s", "s >= 0", s=first)


def sharper_exponent(d):
    """With claims of 1, Lundberg's bound r^(s + 1) is attained."""
    q, f = d.probability(), _law(d, _point(1))
    rate, ratio = d.constant(q, "0 < @", "@ < 1"), d.constant(q, "0 < @", "@ < 1")
    d.assume(f"{rate}*gf({f})(1/{ratio}) = 1")
    psi = d.sequence(*_renewal(d, f"{rate}*tail({f})({{0}})", f"{rate}*{f}"))
    bound = f"{ratio}^(s + {slip(d.between(2, 3), d.between(0, 1))})"
    d.claim(f"{psi}(s)", "<=", bound, "s >= 0", s=d.between(0, 5))


def missing_start(d):
    """The recursion keeps a bound that nothing says of the first term."""
    place = d.between(1, 3)
    f = _law(d, _point(place))
    formula, equation = _renewal(d, "0", f, 1)
    op, bound, first = d.pick(("<=", 1, 1 + d.positive()), (">=", 0, -d.positive()))
    u = d.sequence(f"{lit(first)} if x == 0 else {formula}", equation)
    d.omit(f"{u}(0) = 1")
    d.claim(f"{u}(s)", op, bound, "s >= 1", s=place * d.between(1, 3))


def signed_kernel(d):
    """A renewal equation rises with its forcing term only if its kernel has no negative term, however late."""
    place = d.between(1, 12)
    f = d.sequence((*[0] * place, -d.positive()))
    d.assume(f"{f}(s) >= 0 for {slip(d.pick(f's > {place}', f'0 <= s < {place}'), 's >= 1')}")
    a, b = d.sequence((0,)), d.sequence((d.positive(),))
    d.assume(f"{a}(s) <= {b}(s) for s >= 0")
    u, v = (d.sequence(*_renewal(d, f"{forcing}({{0}})", f)) for forcing in (a, b))
    d.claim(f"{u}(s)", "<=", f"{v}(s)", "s >= 0", s=place)


def shifted_markov(d):
    """The inequalities of Markov and Chernoff are attained by one point, so none can be moved by 1."""
    place = d.between(1, 9)
    f, step = _law(d, _point(place)), slip(2, 1)
    tail = d.pick(f"tail({f})(s)", f"(1 - cum({f})(s))", f"sum({f}(y), y, s + 1, inf)")
    kind = d.between(0, 2)
    if kind == 2:
        w = d.constant(1 + d.positive(), "@ > 1")
        bound = f"gf({f})({w})/{w}^(s + {step})"
    else:
        bound = [f"mean({f})/(s + {step})", f"sum(y^2*{f}(y), y, 0, inf)/(s + {step})^2"][kind]
    d.claim(tail, "<=", bound, "s >= 0", s=place - 1)


def chernoff_below_one(d):
    """Chernoff's bound on the upper tail needs a point from 1 on."""
    place, w = d.between(2, 9), d.constant(d.probability(), "@ > 0")
    d.omit(f"{w} >= 1")
    f = _law(d, _point(place))
    d.claim(f"tail({f})(s)", "<=", f"gf({f})({w})/{w}^s", "s >= 0", s=d.between(0, place - 1))


def error_of_a_sum(d):
    """The error of a random sum grows with the mean count."""
    error, count = Fraction(1, d.between(4, 9)), d.between(2, 3)
    f, g, p = _law(d, _point(0)), _law(d, (1 - error, error)), _law(d, _point(count))
    e = d.constant(error, "@ >= 0")
    gap = f"cum({f})(s) - cum({g})(s)"
    d.assume(f"{d.pick(gap, f'abs({gap})')} <= {e} for s >= 0")
    left = f"cum(compound({p}, {f}))(s) - cum(compound({p}, {g}))(s)"
    d.claim(left, "<=", slip("", f"mean({p})*") + e, "s >= 0", s=0)


FAMILIES = {
    "orders": [signed_convolution, order_from_one, weaker_order, signed_mixture, strict_order],
    "renewal bounds": [wrong_coefficient, sharper_exponent, missing_start, signed_kernel],
    "tail bounds": [shifted_markov, chernoff_below_one, error_of_a_sum],
}
