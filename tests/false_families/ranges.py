"""False claims that stretch a fact past the indices where it holds. Each docstring says why the claim is false."""

from fractions import Fraction

from .draft import at, lit, slip
from .parts import identity, law, summand


def agreement(d):
    """Two sequences differ at an index that the guard leaves out."""
    index = d.pick(d.between(1, 6), d.late())
    m = d.count(index, *d.pick((), (f"@ <= {index + d.between(0, 3)}",)))
    ranges = d.pick(
        *(
            f"s >= 0, {guard}"
            for guard in (f"s < {m}", f"{m} > s", f"{m} - 1 >= s", f"s != {m}", f"{m} != s")
        ),
        f"s >= 0, (s - {m})^2 > 0",
        f"0 <= s < {m}",
        f"s > {m}",
    )
    f = d.sequence(f"x + {d.positive()}")
    g = d.sequence(f"{f}(x) + indicator(x = {index})", f"{f}(s) = @(s) for {slip(ranges, 's >= 0')}")
    form = d.pick("@(s)", "cum(@)(s)", "diff(@)(s)", f"conv(@, {f})(s)", "sum(x*@(x), x, 0, s)", "gf(@)")
    left, right = form.replace("@", f), form.replace("@", g)
    if form == "gf(@)":
        d.claim(left, "=", right, z=index)
    else:
        d.claim(left, "=", right, "s >= 0", s=index)


def gap_in_a_recursion(d):
    """The recursion is not assumed at one index, and is broken there."""
    recursion, index = law(d), d.pick(1, 2, d.between(3, 6), d.between(7, 25))
    f, m = recursion.broken_at(d, index), d.count(index, "@ >= 1")
    ranges = d.pick(f"s > {m}", f"s >= 1, s != {m}", f"1 <= s < {m}", f"s >= 1, {m} > s")
    d.assume(f"{recursion.recursion(f)} for {slip(ranges, 's >= 1')}")
    recursion.conclude(d, f, index)


def guard_on_a_term(d):
    """The recursion is assumed only where another sequence is positive, which at one index it is not."""
    recursion, index = law(d), d.between(1, 12)
    f, g = (
        recursion.broken_at(d, index),
        d.sequence(f"(x - {index})^2", f"@(s) {slip('>=', '>')} 0 for s >= 0"),
    )
    d.assume(f"{recursion.recursion(f)} for s >= 1, {g}(s) {d.pick('>', '!=')} 0")
    recursion.conclude(d, f, index)


def two_indices(d):
    """A strict order fails where the two indices meet."""
    start, op = d.between(0, 4), d.pick(">", "<")
    slope = d.positive() * (1 if op == ">" else -1)
    f = d.sequence(f"{lit(slope)}*x + {d.positive()}", f"@(s) {op} @(s-1) for s > {start}")
    d.claim(f"{f}(s)", op, f"{f}(j)", f"j >= {start}, s {slip('>=', '>')} j", j=start, s=start)


def reversed_limits(d):
    """A sum whose upper limit is too low is 0, and not the negative of a sum."""
    (term, sums), low = summand(d), d.between(2, 8)
    m = d.count(low)
    right = f"{at(sums, 's')} - {at(sums, f'{m} - 1')}"
    d.claim(f"sum({term}, x, {m}, s)", "=", right, "s >= 0" + slip("", f", s >= {m} - 1"), s=low - 2)


def split_sum(d):
    """A term cannot be taken from a sum or a product that has none."""
    low = d.between(1, 6)
    f, m = d.sequence(f"x + 1 + {d.positive()}"), d.count(low)
    kind, sign = d.pick(("sum", "+"), ("sum", "+"), ("product", "*"))
    term = d.pick(f"{f}(x)", f"(x + 1)*{f}(x)", f"{f}(x)^2", f"{f}(x + s)")

    def over(first, last):
        return f"{kind}({term}, x, {first}, {last})"

    left, right = d.pick(
        (over(m, "s"), f"{at(term, m)} {sign} {over(f'{m} + 1', 's')}"),
        (over(m, "s"), f"{over(m, 's - 1')} {sign} {at(term, 's')}"),
        (over(0, "s"), f"{over(0, m)} {sign} {over(f'{m} + 1', 's')}"),
    )
    d.claim(left, "=", right, "s >= 0" + slip("", f", s >= {m}"), s=low - 1)


def empty_positive_sum(d):
    """A sum of positive terms is 0 if there are none."""
    low, c = d.between(1, 6), d.number(d.positive(), "@ > 0")
    f = d.sequence(f"{c} + x", f"@(s) >= {c} for s >= 0")
    term = d.pick(f"{f}(x)", f"{f}(x)*{f}(s-x)", f"x*{f}(x)", f"1/{f}(x)")
    d.claim(f"sum({term}, x, {low}, s)", d.pick(">", "!="), 0, f"s >= {slip(low - 1, low)}", s=low - 1)


def late_term(d):
    """An identity gains a term that is 0 at first."""
    (left, right), k = identity(d), d.late()
    term = d.pick(
        f"indicator(s {d.pick('=', '>=')} {k})",
        f"binomial(s, {k})",
        f"falling(s, {k})",
        f"max(s - {k - 1}, 0)",
        f"floor(s/{k})",
        f"(s - min(s, {k - 1}))",
        f"(abs(s - {k - 1}) + s - {k - 1})",
        f"sum(x, x, {k}, s)",
        f"product(s - x, x, 0, {k - 1})",
        f"coeff(z^{k}, s)",
        f"0^abs(s - {k})",
    )
    d.claim(left, "=", right + slip(f" + {d.number(d.signed())}*{term}", ""), "s >= 0", s=k)


def late_disturbance(d):
    """A recursion is disturbed at one late index."""
    recursion, k, size = law(d), d.between(7, 30), lit(d.signed())
    term = d.pick(f"indicator(x = {k})", f"indicator(x >= {k})", f"binomial(x, {k})", f"floor(x/{k})")
    f = d.sequence(f"{d.positive()} if x == 0 else {recursion.step} + {size}*{term}")
    d.assume(recursion.recursion(f) + slip(f" + {size}*{at(term, 's')}", "") + " for s >= 1")
    recursion.conclude(d, f, k)


def overtaken(d):
    """A power passes a polynomial in the end."""
    q, degree, size = 1 + Fraction(1, d.between(1, 4)), d.between(1, 3), d.between(2, 30)
    index = next(s for s in range(400) if q**s > size + s**degree)
    d.claim(f"{lit(q)}^s", "<=", f"{size} + s^{degree}", slip("s >= 0", f"0 <= s < {index}"), s=index)


def formula_below_zero(d):
    """A sequence is 0 below 0, whatever its formula gives there."""
    k, q = d.between(1, 5), d.number(d.positive(), "@ > 0")
    formula = d.pick(
        f"{q}^x", f"x^2 + {q}", f"{q}", f"{q}*(-1)^x", f"{q}/(x + {k + 1})", f"(x + {k + 1})*{q}^x"
    )
    f, form = d.known(formula), d.between(0, 3)
    if form == 0:
        d.claim(f"{f}(s - {k})", "=", at(formula, f"s - {k}"), f"s >= {slip(k - 1, k)}", s=k - 1)
    elif form == 1:
        d.claim(
            f"diff({f})(s)", "=", f"{at(formula, 's')} - ({at(formula, 's - 1')})", f"s >= {slip(0, 1)}", s=0
        )
    elif form == 2:
        d.claim(
            f"sum({f}(x), x, {slip(-1, 0)}, s)", "=", f"sum({formula}, x, {slip(-1, 0)}, s)", "s >= 0", s=0
        )
    else:
        d.claim(f"{f}({k} - s)", "!=", 0, slip("s >= 0", f"0 <= s <= {k}"), s=k + 1)


def shift_left(d):
    """A shift to the left loses the first terms."""
    k = d.between(1, 4)
    f, form = d.sequence(d.terms(k + 2)), d.between(0, 3)
    g = d.known(f"{f}(x + {k})")
    d.omit(f"{f}(s) = 0 for 0 <= s < {k}")
    if form == 0:
        d.claim(f"z^{k}*gf({g})", "=", f"gf({f})", z=0)
    elif form == 1:
        d.claim(f"total({g})", "=", f"total({f})")
    else:
        op = d.pick("cum(@)", "cum(@, 2)", "diff(@)", f"conv(@, {f})")
        d.claim(f"{op.replace('@', g)}(s)", "=", f"{op.replace('@', f)}(s + {k})", "s >= 0", s=0)


def recursion_below_zero(d):
    """Going k steps back from k - 1 leaves the sequence."""
    k, q = d.between(1, 6), d.number(d.signed())
    f = d.sequence(f"{lit(d.signed())}*{q}^x", f"@(s) = {q}*@(s-1) for s >= 1")
    d.claim(f"{f}(s)", "=", f"{q}^{k}*{f}(s - {k})", f"s >= {slip(k - 1, k)}", s=k - 1)


def wrong_start(d):
    """The step of the induction holds, and its base does not."""
    recursion, first = law(d), d.positive()
    f = d.sequence(f"{first} if x == 0 else {recursion.step}", f"@(0) = {first}")
    d.assume(f"{recursion.recursion(f)} for s >= 1")
    start = slip(lit(first + d.signed()), lit(first))
    d.claim(f"{f}(s)", "=", at(recursion.solution, "s").replace("@(0)", start), "s >= 0", s=0)


def one_base_of_several(d):
    """A recursion of order k needs k starting values, and one of them differs."""
    order = d.between(2, 4)
    free = d.between(0, order - 1)
    step = " + ".join(f"{d.number(d.signed())}*@(x - {lag})" for lag in range(1, order + 1))
    recursion = f"@(s) = {at(step, 's')} for s >= {order}"
    f = d.sequence(f"x + 1 if x < {order} else {step}", recursion)
    g = d.sequence(f"x + 1 + indicator(x = {free}) if x < {order} else {step}", recursion)
    for i in range(order):
        (d.omit if i == free else d.assume)(f"{f}({i}) = {g}({i})")
    d.claim(f"{f}(s)", "=", f"{g}(s)", "s >= 0", s=free)


def wrong_constant(d):
    """The closed form has the right differences and the wrong constant."""
    (term, sums), low = summand(d), d.between(1, 5)
    right = f"{at(sums, 's')} - {at(sums, slip(low, low - 1))}"
    d.claim(f"sum({term}, x, {low}, s)", "=", right, f"s >= {(start := low + d.between(0, 9))}", s=start)


def order_zero(d):
    """The formula holds from order 1, and each order follows from the one before, but order 0 fails."""
    f, t, k = d.sequence(d.terms()), d.integer(0), d.between(0, 2)
    d.omit(f"{t} >= 1")
    left, right = d.pick(
        (f"cum({f}, {t})(s)", f"sum(binomial(s - x + {t} - 1, {t} - 1)*{f}(x), x, 0, s)"),
        (f"sum(binomial(x + {t} - 1, {t} - 1), x, 0, s)", f"binomial(s + {t}, {t})"),
        (f"diff(seq({lit(d.signed())}, x), {t})(s + {t})", 0),
    )
    d.claim(left, "=", right, f"s >= {k}", s=k)


def early_inequality(d):
    """An inequality that is inherited from some index on fails just before it."""
    base, degree = d.between(2, 5), d.between(2, 4)
    size = base + d.between(1, 9)
    index = max(s for s in range(1, 60) if base**s < size * s**degree)
    start = slip(d.between(1, index), index + 1)
    d.claim(f"{base}^s", ">=", f"{size}*s^{degree}", f"s >= {start}", s=index)
