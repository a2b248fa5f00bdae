"""False claims on families, on sums of symbolic length and on inversion. Each docstring says why the claim is false.

A formula with an i is that of a family: i is its first argument.
"""

from fractions import Fraction

from .draft import lit, slip


def member_left_out(d):
    """What is assumed of the members from 1 to m fails for the next one, or for member 0."""
    last, late = d.between(1, 4), d.chance()
    m, odd = d.count(last, "@ >= 1"), last + 1 if late else 0
    fact, op, value = d.pick(("@(j, s) >= 0", ">=", "x + 1"), ("@(j, s) = 0", "=", "0"))
    h = d.sequence(f"{value} - 99*indicator(i = {odd})", f"{fact} for 1 <= j <= {m}, s >= 0")
    low, high = (slip(0, 1), m) if not late else (1, f"{m}{slip(' + 1', '')}")
    term = d.pick(f"{h}(y, s)", f"cum({h}(y))(s)", f"(y + 1)*{h}(y, s)")
    d.claim(f"sum({term}, y, {low}, {high})", op, 0, "s >= 0", s=0)


def arguments_exchanged(d):
    """A family is zero above its diagonal, and not below it."""
    h = d.sequence(f"{d.positive()}*indicator(x <= i)", "@(j, s) = 0 for j >= 0, s > j")
    gap = d.between(1, 5)
    d.claim(slip(f"{h}(s + {gap}, s)", f"{h}(s, s + {gap})"), "=", 0, "s >= 0", s=0)


def edge_of_a_table(d):
    """The first row is given only from a later column on."""
    column, a = d.between(1, 4), d.positive()
    weight = d.number(a)
    rule = f"@(j, s) = @(j - 1, s) + {weight}*@(j - 1, s - 1) for j >= 1, s >= 0"
    edge = f"@(0, s) = 0 for s >= 1{slip(f', s != {column}', '')}"
    value = f"binomial(i, x)*{lit(a)}^x + binomial(i, x - {column})*{lit(a)}^(x - {column})"
    h = d.sequence(value, "@(0, 0) = 1", edge, rule)
    d.claim(f"{h}(j, s)", "=", f"binomial(j, s)*{weight}^s", "j >= 0, s >= 0", j=0, s=column)


def triangle(d):
    """The diagonal is lost or gained when the order of summation is changed."""
    h, low = d.sequence(f"i + {d.positive()}*x + 1"), d.between(0, 2)
    inner, other = d.pick(("y", slip("x + 1", "x")), (slip("y", "y - 1"), "x + 1"))
    left = f"sum(sum({h}(y, x), x, {low}, {inner}), y, {low}, s)"
    d.claim(left, "=", f"sum(sum({h}(y, x), y, {other}, s), x, {low}, s)", "s >= 0", s=low)


def ranges_that_overlap(d):
    """Two ranges make up a third only if the first ends within it."""
    middle, (kind, mark) = d.between(2, 6), d.pick(("sum", "+"), ("product", "*"))
    m, f = d.integer(middle), d.sequence(f"x + 1 + {d.positive()}")
    parts = f"{kind}({f}(y), y, 1, {m}) {mark} {kind}({f}(y), y, {m} + 1, s)"
    d.claim(parts, "=", f"{kind}({f}(y), y, 1, s)", "s >= 0" + slip("", f", s >= {m}"), s=middle - 1)


def limit_that_matters(d):
    """The terms past a minimum or a floor are not zero."""
    last = d.between(1, 4)
    m, f, g = d.integer(last, "@ >= 1"), d.sequence(f"x + {d.positive()}"), d.sequence("2^x")
    if d.chance():
        d.omit(f"{f}(s) = 0 for s > {m}")
        left, right = f"sum({f}(y)*{g}(s - y), y, 0, min(s, {m}))", f"conv({f}, {g})(s)"
        return d.claim(left, "=", right, "s >= 0", s=last + 1)
    left = f"sum({g}(s - y*{m}), y, 0, floor(s/{m}){slip(' - 1', '')})"
    return d.claim(left, "=", f"sum({g}(s - y*{m}), y, 0, s)", "s >= 0", s=last)


def logarithmic_derivative(d):
    """Newton's identities, with a sign or a limit wrong."""
    m, f = d.integer(d.between(2, 4)), d.sequence(f"x + {d.positive()}")
    e = d.define("sequences", f"coeff(product(1 + {f}(y)*z, y, 1, {m}), x)", "(x)")
    sign, low = d.pick((slip("1", "(-1)^(x - 1)"), 1), ("(-1)^(x - 1)", slip(0, 1)))
    d.claim(f"s*{e}(s)", "=", f"sum({sign}*{e}(s - x)*sum({f}(y)^x, y, {low}, {m}), x, 1, s)", "s >= 1", s=2)


def zero_factor(d):
    """A product cannot be cancelled if its last factor may be zero."""
    last = d.between(1, 5)
    m = d.integer(last, "@ >= 1")
    f = d.sequence(f"x - {last}", f"@(s) != 0 for 1 <= s <= {m}{slip(' - 1', '')}")
    c = d.constant(d.positive(), f"@*product({f}(y), y, 1, {m}) = 0")
    d.claim(c, "=", 0)


def moving_range(d):
    """An assumption from m on says nothing of the terms before it, so no induction on m has it."""
    m = d.integer(d.between(2, 5), "@ >= 1")
    f = d.sequence(f"1 + indicator(x < {m})", f"@(s) = 1 for {slip(m, 1)} <= s <= {d.pick(m, f'2*{m}')}")
    d.claim(*d.pick((f"product({f}(y), y, 1, {m})", "=", 1), (f"sum({f}(y), y, 1, {m})", "=", m)))


def abel(d):
    """Abel's sum, with a sign or a limit wrong."""
    a, b, c = (d.number(d.positive(), "@ > 0") for _ in range(3))
    sign, low = d.pick((slip("+", "-"), 0), ("-", slip(1, 0)))
    term = f"binomial(s, y)*{a}*({a} + y*{c})^(y - 1)*({b} {sign} y*{c})^(s - y)"
    d.claim(f"sum({term}, y, {low}, s)", "=", f"({a} + {b})^s", "s >= 1", s=2)


def rothe(d):
    """Rothe's convolution, with the slope or the shift wrong in one place."""
    a, b, c = (d.number(d.positive() + 1, "@ > 1") for _ in range(3))
    slope, shift = d.pick((slip(f"({c} + 1)", c), ""), (c, slip(" + 1", "")))
    term = f"{a}/({a} + {c}*y)*binomial({a} + {c}*y, y)*binomial({b} + {c}*(s - y), s - y)"
    d.claim(f"sum({term}, y, 0, s)", "=", f"binomial({a} + {b} + {slope}*s{shift}, s)", "s >= 0", s=1)


def inversion(d):
    """Lagrange's formula for a binomial φ, with the power or the divisor wrong."""
    order, ratio = d.between(2, 4), Fraction(d.between(1, 3))
    m, c = d.count(order, "@ >= 2"), d.number(ratio, "@ > 0")
    value = f"binomial({order}*x, x - 1)*{lit(ratio)}^(x - 1)/max(x, 1)"
    t = d.sequence(value, "@(0) = 0", f"gf(@) = z*(1 + {c}*gf(@))^{m}")
    top, below = d.pick((slip(f"{m}*s + 1", f"{m}*s"), "s"), (f"{m}*s", slip("(s + 1)", "s")))
    d.claim(f"{t}(s)", "=", f"binomial({top}, s - 1)*{c}^(s - 1)/{below}", "s >= 1", s=2)


def lemma_too_narrow(d):
    """An earlier goal holds only from a later index on; and a goal that is stated twice does not prove itself."""
    start, value = d.between(1, 9), lit(d.positive())
    f = d.sequence(
        f"{value} + indicator(x < {start})", f"@({start}) = {value}", f"@(s) = @(s - 1) for s > {start}"
    )
    ranges = f"s >= {slip(start - 1, start)}"
    d.true_goals.append(f"{f}(s) = {value} for {d.pick(f's >= {start}', ranges)}")
    d.claim(f"{f}(s)^2", "=", f"{value}^2", ranges, s=start - 1)


FAMILIES = {
    "families and tables": [member_left_out, arguments_exchanged, edge_of_a_table],
    "symbolic length": [
        triangle,
        ranges_that_overlap,
        limit_that_matters,
        logarithmic_derivative,
        zero_factor,
        moving_range,
    ],
    "inversion": [abel, rothe, inversion],
    "lemmas": [lemma_too_narrow],
}
