"""False claims about infinite sums. Each function's docstring says why its claim is false."""

from fractions import Fraction

from .draft import lit, slip
from .parts import distribution, tending_to, vanishing


def telescoping(d):
    """Differences at lag k add up to k times the limit, less the first terms."""
    limit, k, start = d.number(d.signed()), d.between(1, 3), d.between(0, 3)
    f = d.known(tending_to(d, limit))
    first = " - ".join(f"{f}({start + i})" for i in range(k))
    form = d.between(0, 3)
    if form == 0:
        d.claim(d.pick(f"total(diff({f}))", f"gf(diff({f}))(1)"), "=", slip(0, limit))
    elif form == 1:
        d.claim(f"sum({f}(x + {k}) - {f}(x), x, {start}, inf)", "=", f"{slip('', f'{k}*{limit} ')}-{first}")
    elif form == 2:
        d.claim(f"tail(diff({f}))(s)", "=", f"{slip('', f'{limit} ')}-{f}(s)", f"s >= {start}", s=start)
    else:
        d.claim(f"sum({f}(x)^2 - {f}(x-1)^2, x, 0, inf)", "=", slip(0, f"{limit}^2"))


def total_of_differences(d):
    """The total of the differences is the limit, which is 0 only if more is known."""
    limit = d.signed()
    f = d.sequence(tending_to(d, lit(limit)))
    d.omit(f"total({f}) = 1")
    form = d.between(0, 3)
    if form == 0:
        c = d.constant(limit, f"total(diff({f})) = @")
        d.claim(*d.pick((c, "=", 0), (f"{c}^2", "<=", 0), (f"{c}*{lit(limit)}", "<=", 0)))
    elif form == 1:
        c = d.constant(d.signed(), f"total(diff(@*{f})) = {lit(limit)}*@")
        d.claim(c, "=", 0)
    elif form == 2:
        d.constant(limit, f"total(diff({f})) = @")
        d.claim(f"tail(diff({f}))(s)", "=", f"-{f}(s)", "s >= 0", s=0)
    else:  # no term comes near 1000
        guard = f"total(diff({f})) {d.pick('>' if limit > 0 else '<', '!=')} 0"
        d.claim(f"{f}(s)", d.pick("=", ">"), 1000 + d.late(), f"s >= 0, {guard}", s=0)


def distribution_function(d):
    """A distribution function passes every level below 1."""
    k, index = d.between(1, 6), d.late()
    q = d.probability()
    formula, level = d.pick(
        (f"(x + 1)/(x + {k + 1})", Fraction(index + 1, index + k + 1)),
        (f"1 - {lit(q)}^(x + 1)", 1 - q ** (k + 1)),
    )
    f = d.known(formula) if d.chance() else d.sequence(formula, "@(s) >= @(s-1) for s >= 0")
    d.assume(d.pick(f"total(diff({f})) = 1", f"sum({f}(x) - {f}(x-1), x, 0, inf) = 1"))
    d.claim(f"{f}(s)", slip("<", "<="), slip(level, 1), "s >= 0", s=index)


def boundary_term(d):
    """Summation by parts leaves the limit of the product."""
    a = d.number(d.signed())
    if d.chance():
        b = lit(d.signed())
        f, g = d.known(tending_to(d, a)), d.known(tending_to(d, b))
        left = f"sum({f}(x)*diff({g})(x), x, 0, inf)"
        d.claim(left, "=", f"{slip('', f'{a}*{b} ')}-sum({g}(x-1)*diff({f})(x), x, 0, inf)")
    else:
        k, order = d.between(1, 4), d.between(1, 3)
        f = d.known(f"{a}/({'*'.join(f'(x + {k + i})' for i in range(order))})")
        d.claim(f"sum((x + 1)^{order}*{f}(x + 1) - x^{order}*{f}(x), x, 0, inf)", "=", slip(0, a))


def shifted_parts(d):
    """Two harmonic series do not cancel, though one is the other shifted."""
    a, k, lag, start = d.number(d.signed()), d.between(1, 6), d.between(1, 4), d.between(0, 3)
    rest = " + ".join(f"{a}/{start + k + i}" for i in range(lag))
    d.claim(f"sum({a}/(x + {k}) - {a}/(x + {k + lag}), x, {start}, inf)", "=", slip(0, rest))


def equal_parts(d):
    """A sequence less its own shift has the total k times its limit."""
    limit, k = d.signed(), d.between(1, 4)
    f = d.sequence(tending_to(d, lit(limit)))
    g = d.sequence(f"{f}(x - {k})", d.pick(f"@(s) = {f}(s - {k}) for s >= 0", f"gf(@) = z^{k}*gf({f})"))
    d.omit(f"total({f}) = 1")
    total = d.pick(f"total({f} - {g})", f"sum({f}(x) - {g}(x), x, 0, inf)")
    d.claim(d.constant(k * limit, f"@ = {total}") if d.chance() else total, "=", 0)


def dilated_parts(d):
    """Harmonic terms taken m at a time run ahead of those taken singly, by log(m)."""
    m = d.between(2, 3)
    f = d.known(f"{d.number(d.signed())}/(x + {d.between(1, 6)})^{slip(1, 2)}")
    block = " + ".join(f"{f}({m}*x + {i})" for i in range(m))
    d.claim(f"sum({block} - {f}(x), x, 0, inf)", "=", 0)


def rearranged(d):
    """Taking m even and n odd terms of an alternating harmonic series in turn adds log(m/n)/2."""
    m, n = d.rng.sample([1, 2, 3], 2)
    f = d.known(f"{d.number(d.signed())}*(-1)^x/(x + {d.between(1, 6)})^{slip(1, 2)}")
    block = [f"{f}({2 * m}*x + {2 * i})" for i in range(m)] + [
        f"{f}({2 * n}*x + {2 * i + 1})" for i in range(n)
    ]
    d.claim(f"sum({' + '.join(block)}, x, 0, inf)", "=", f"total({f})")


def grouped(d):
    """Terms that cancel in pairs need not tend to 0."""
    start, index = d.between(0, 3), d.between(0, 5)
    f = d.sequence(f"{lit(d.signed())}*(-1)^x", "@(s) = -@(s-1) for s >= 1")
    d.assume(f"sum({f}(2*x + {start}) + {f}(2*x + {start + 1}), x, 0, inf) = 0")
    d.omit(f"total({f}) = 0")
    d.claim(f"{f}({index})", "=", 0)


def exchanged(d):
    """By rows the array adds up to 0, and by columns to k times the limit of its weights."""
    k = d.between(1, 3)
    w = d.known(f"{slip(lit(d.signed()), 0)} + {vanishing(d)}")
    cell = f"{w}(y)*(indicator(x = y) - indicator(x = y + {k}))"
    d.claim(f"sum(sum({cell}, y, x - {k}, x), x, 0, inf)", "=", f"sum(sum({cell}, x, y, y + {k}), y, 0, inf)")


def radius(d):
    """A series that converges at a point below 1 may have terms that grow."""
    product, point = d.probability(), Fraction(1, d.between(9, 20))
    first, ratio = d.positive(), product / point
    q = d.constant(ratio, "@ > 0")
    f = d.sequence(f"{first}*{q}^x", "@(0) > 0", f"@(s) = {q}*@(s-1) for s >= 1")
    d.constant(first / (1 - product), f"gf({f})({slip(point, 1)}) = @")
    if d.chance():
        d.claim(q, "<", 1)
    else:
        d.claim(f"{f}(s + {d.between(1, 3)})", "<", f"{f}(s)", "s >= 0", s=0)


def infinite_mean(d):
    """The tails of this distribution are harmonic, so their sums pass every bound."""
    k, index = d.between(1, 6), d.late()
    formula = f"{k}/((x + {k})*(x + {k + 1}))"
    p = d.known(formula) if d.chance() else d.sequence(formula, "@(s) >= 0 for s >= 0")
    d.assume(f"total({p}) = 1")
    bound = Fraction(int(10 * sum(Fraction(k, x + k + 1) for x in range(index + 1))), 10)
    left = d.pick(f"cum(tail({p}))(s)", f"sum(1 - cum({p})(x), x, 0, s)")
    d.claim(left, "<", slip(bound, "s + 2"), "s >= 0", s=index)


def formal_value(d):
    """A geometric series that diverges is not bounded by its formal value, which is negative."""
    q, order = d.constant(1 + d.positive(), "@ > 0", "@ != 1"), d.pick(1, 3)
    d.omit(f"{q} < 1")
    term = f"{q}^x" if order == 1 else f"binomial(x + 2, 2)*{q}^x"
    left = f"sum({term}, x, 0, s)" if d.chance() else f"cum({d.known(term)})(s)"
    d.claim(left, d.pick("<", "<="), f"1/(1 - {q})^{order}", f"s >= {(start := d.between(0, 5))}", s=start)


def zero_solution(d):
    """The total of a growing recursion exists if the sequence is 0."""
    q = d.constant(1 + d.positive())
    f = d.sequence((), f"@(s) = {q}*@(s-1) for s >= {(start := d.between(1, 3))}")
    d.constant(0, d.pick(f"total({f}) = @", f"mean({f}) = @"))
    d.omit(f"{f}({start}) != 0")
    d.claim(d.pick(q, f"{q}^2", f"abs({q})"), "<", 1)


def tail_below_zero(d):
    """Below 0 a tail is the total and a stop-loss transform grows, where other sequences are 0."""
    f, k = d.sequence(distribution(d), *d.pick((), ("total(@) = 1",))), d.between(1, 5)
    form = d.between(0, 6)
    if form == 0:
        d.claim(
            f"tail({f})(s - {k})*indicator(s < {k})",
            "=",
            slip(0, f"total({f})*indicator(s < {k})"),
            "s >= 0",
            s=0,
        )
    elif form == 1:
        n = d.count(k)
        d.claim(f"stoploss({f})(-{n})", "=", f"mean({f})" + slip("", f" + {n}*total({f})"))
    elif form == 2:
        d.claim(f"diff(tail({f}))(s)", "=", f"-{f}(s)", f"s >= {slip(0, 1)}", s=0)
    elif form == 3:
        g = d.sequence(d.terms(k + 1))
        right = f"sum(tail({f})(s-x)*{g}(x), x, 0, s{slip(f' + {k}', '')})"
        d.claim(f"conv(tail({f}), {g})(s)", "=", right, "s >= 0", s=0)
    elif form == 4:
        op = d.pick("tail", "stoploss")
        shifted = f"{op}({f})(x - {k})" + slip("", f"*indicator(x >= {k})")
        d.claim(f"gf(seq({shifted}, x))", "=", f"z^{k}*gf({op}({f}))", z=0)
    elif form == 5:
        op = d.pick("tail", "stoploss")
        g = d.known(f"{op}({f})(x)")
        d.claim(f"{g}(s)", "=", f"{op}({f})(s)", f"s >= {slip(-k, 0)}", s=-1)
    else:
        d.claim(f"sum(tail({f})(x), x, {slip(-k, 0)}, s)", "=", f"cum(tail({f}))(s)", "s >= 0", s=0)


def late_start(d):
    """The first terms of the series say nothing of the later ones."""
    q, root = lit(d.probability()), d.between(3, 7)
    index = d.pick(d.late(), root**2)
    start = f"{d.integer(root, f'@ >= {root}')}^2" if index == root**2 else index
    form = d.between(0, 2)
    if form == 0:
        term = f"indicator(x >= {start})*{q}^(x - {start})"
        d.claim(
            f"total({d.known(term)})" if d.chance() else f"sum({term}, x, 0, inf)",
            "=",
            slip(0, f"1/(1 - {q})"),
        )
    elif form == 1:
        term = f"{q}^x + indicator(x = {start})"
        d.claim(f"sum({term}, x, 0, inf)", "=", f"1/(1 - {q})" + slip("", " + 1"))
    else:
        f = d.sequence(
            (*[0] * (index + 1), d.signed()), f"@(s) = 0 for {slip(f'0 <= s <= {start}', 's >= 0')}"
        )
        d.claim(d.pick(f"total({f})", f"mean({f})", f"tail({f})(2)", f"stoploss({f})(1)"), "=", 0)


def capped(d):
    """A cap lowers the first terms of a geometric series."""
    q, size = lit(d.probability()), lit(1 + d.positive())
    term = d.pick(f"min(1, {size}*{q}^x)", f"{size}*{q}^x - max({size}*{q}^x - 1, 0)")
    d.claim(f"sum({term}, x, 0, inf)", slip(d.pick("=", ">="), "<"), f"{size}/(1 - {q})")
