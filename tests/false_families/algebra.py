"""False claims that overlook a zero or a sign. Each function's docstring says why its claim is false."""

from fractions import Fraction

from .draft import lit, slip
from .parts import distribution, law


def _zero(d):
    """A formula in a new constant that is 0 in the witness."""
    value = d.signed()
    c = d.constant(value)
    formula = d.pick(f"{c} - {lit(value)}", f"{c}^2 - {lit(value**2)}", f"{c}*({c} - {lit(value)})")
    return d.define("constants", formula) if d.chance() else f"({formula})"


def zero_times_pole(d):
    """Before its start the series has no term, though its formula has a pole there that k would cancel."""
    k, start = _zero(d), d.between(1, 3)
    t, b = d.integer(start - 1), d.constant(d.signed(), f"{k}*@ = 0")
    exponent, order = d.pick((f"x - {start}", 1), (f"x^2 - {start**2}", 2 * start - 1))
    e = d.constant(0, f"@ = {k}^{order}*coeff(sum({k}^({exponent})*z^x, x, {start}, inf), {t})")
    d.claim(f"{b}*({e} + indicator({t} = {start - 1}))", "=", slip(0, f"{b}*indicator({t} = {start - 1})"))


def zero_to_the_zero(d):
    """0^0 is 1."""
    f, form = d.sequence(d.terms()), d.between(0, 4)
    if form == 0:
        base = d.number(0, "@^2 <= 0")
        left, right = d.pick(
            (f"sum({base}^x*{f}(x), x, 0, s)", f"{f}(0)"), (f"{base}^s*{f}(s)", f"{f}(0)*indicator(s = 0)")
        )
        d.claim(left, "=", slip(0, right), "s >= 0", s=0)
    elif form == 1:
        k = _zero(d)
        b = d.constant(d.signed(), f"{k}*@ = 0")
        d.claim(f"{b}*{k}^s*{f}(s)", "=", 0, f"s >= {slip(0, 1)}", s=0)
    elif form == 2:
        t = d.integer(0)
        d.omit(f"{t} >= 1")
        d.claim(f"sum(x^{t}*{f}(x), x, 0, s)", "=", f"sum(x^{t}*{f}(x), x, 1, s)", "s >= 0", s=0)
    elif form == 3:
        c = d.number(d.signed())
        left = f"{f}(0)*sum(binomial(s, x)*{c}^x*(-{c})^(s-x), x, 0, s)"
        d.claim(left, "=", 0, f"s >= {slip(0, 1)}", s=0)
    else:
        d.assume(f"{f}(0) != 0")
        d.claim(f"coeff((gf({f}) - {f}(0))^s, 0)", "=", 0, f"s >= {slip(0, 1)}", s=0)


def cancelled_pole(d):
    """The quotient is not assumed at its pole, where the numerator need not be 0."""
    pole = d.between(0, 9)
    m, order = d.count(pole), d.between(1, 2)
    f, divisor = d.sequence(f"x + {d.positive()}"), f"(s - {m})^{order}"
    g = d.sequence(
        f"0 if x == {pole} else {f}(x)/(x - {pole})^{order}", f"@(s) = {f}(s)/{divisor} for s >= 0, s != {m}"
    )
    d.omit(f"{f}({m}) = 0")
    left, right = d.pick(
        (f"{divisor}*{g}(s)", f"{f}(s)"), (f"sum((x - {m})^{order}*{g}(x), x, 0, s)", f"cum({f})(s)")
    )
    d.claim(left, "=", right, "s >= 0", s=pole)


def zero_over_zero(d):
    """A sum that is widened to where its term is 0/0 gains the limit of that term."""
    q, f = d.number(d.signed()), d.sequence(d.terms())
    quotient, cancelled = d.pick(
        (f"x*{f}(x)/x", f"{f}(x)"),
        (f"x*{q}^x/(x*factorial(x))", f"{q}^x/factorial(x)"),
        (f"factorial(x)*{f}(x)/(x*factorial(x - 1))", f"{f}(x)"),
        (f"(x^2 + {q}*x)*{f}(x)/x", f"(x + {q})*{f}(x)"),
        (f"rising(x, 2)/x*{f}(s-x)", f"(x + 1)*{f}(s-x)"),
    )
    d.claim(f"sum({quotient}, x, 1, s)", "=", f"sum({cancelled}, x, {slip(0, 1)}, s)", "s >= 1", s=1)


def singular_certificate(d):
    """The s-th difference of a polynomial is 0 only above its degree. A telescoping proof has a pole there."""
    degree, c = d.between(0, 5), d.number(d.signed())
    term = d.pick(f"(x + {c})^{degree}", f"binomial(x + {c}, {degree})", f"falling({c} - x, {degree})")
    start = slip(d.between(0, degree), degree + 1)
    d.claim(f"sum((-1)^x*binomial(s, x)*{term}, x, 0, s)", "=", 0, f"s >= {start}", s=degree)


def factor_on_a_recursion(d):
    """Where the factor is 0, the recursion says nothing."""
    recursion, index = law(d), d.pick(1, 2, d.between(3, 6), d.between(7, 25))
    f = recursion.broken_at(d, index)
    factor = d.pick(
        lambda: f"s - {d.count(index)}",
        lambda: f"s^2 - {index**2}",
        lambda: f"binomial(s, {index + 1})",
        lambda: f"1 - (-1)^(s + {index})",
        lambda: f"{d.constant(-index)} + s",
        lambda: f"{d.sequence(f'x - {index}')}(s)",
        lambda: _zero(d),
    )()
    d.assume(f"{slip(recursion.recursion(f, factor), recursion.recursion(f))} for s >= 1")
    recursion.conclude(d, f, index)


def cancelled_factor(d):
    """A common factor that is 0 cannot be cancelled."""
    form = d.between(0, 2)
    if form == 0:
        k, a, b = _zero(d), d.constant(value := d.signed()), d.constant(value + d.positive())
        d.assume(d.pick(f"{k}*{a} = {k}*{b}", f"{k}*({a} - {b}) = 0", f"{k}*{a}^3 = {k}*{b}^3"))
        d.omit(f"{k} != 0")
        d.claim(a, d.pick("=", ">="), b)
    elif form == 1:
        terms = d.between(1, 6)
        q, n = d.constant(1), d.count(terms)
        c = d.constant(terms + d.positive(), f"(1 - {q})*@ = 1 - {q}^{n}")
        d.omit(f"{q} != 1")
        d.claim(c, "=", f"sum({q}^x, x, 0, {n} - 1)")
    else:
        index = d.between(0, 12)
        f, k = d.sequence(f"{lit(d.signed())}*indicator(x = {index})"), d.number(Fraction(index))
        d.assume(d.pick(f"z*deriv(gf({f})) = {k}*gf({f})", f"s*{f}(s) = {k}*{f}(s) for s >= 0"))
        d.claim(f"{f}(s)", "=", 0, "s >= 0" + slip("", f", s != {k}"), s=index)


def deconvolution(d):
    """If h begins with a zero, equal convolutions up to m leave the terms at m free."""
    index = d.between(0, 8)
    h, f = d.sequence(d.pick((), (0, *d.terms()))), d.sequence(d.terms())
    g, m = d.sequence(f"{f}(x) + indicator(x = {index})"), d.count(index)
    ranges = f"0 <= s <= {m}" if d.values[h] else "s >= 0"
    d.assume(f"conv({f}, {h})(s) = conv({g}, {h})(s) for {ranges}")
    d.omit(f"{h}(0) != 0")
    d.claim(f"{f}(s)", "=", f"{g}(s)", ranges, s=index)


def odd_power(d):
    """An odd power of a negative number is negative."""
    c, start = d.constant(-d.positive(), *d.pick((), ("@ != 0",), ("@ < 1",))), d.between(0, 6)
    d.omit(f"{c} >= 0")
    left, op, right = d.pick(
        (f"{c}^s", ">=", 0),
        (f"sqrt({c}^(2*s))", "=", f"{c}^s"),
        (f"sqrt({c}^2)^s", "=", f"{c}^s"),
        (f"abs({c}^s)", "=", f"{c}^s"),
        (f"abs({c})^s", "<=", f"{c}^s"),
        (f"max({c}, 0)^s", "=", f"{c}^s"),
        (f"product({c}*x, x, 1, s)", ">=", 0),
    )
    d.claim(left, op, right, f"s >= {start}", s=start | 1)


def even_power(d):
    """An even power forgets the sign, and does not keep the order of negative numbers."""
    size, half = 1 + d.positive(), d.between(1, 4)
    a, form = d.constant(-size), d.between(0, 2)
    d.omit(f"{a} >= 0")
    if form == 0:
        b = d.constant(size, "@ > 0", f"{a}^{2 * half} = @^{2 * half}")
        d.claim(a, "=", b)
    elif form == 1:
        b = d.number(Fraction(1), "@ > 0")
        d.assume(f"{a} < {b}")
        d.claim(f"{a}^s", d.pick("<", "<="), f"{b}^s", f"s >= {half}", s=2 * half)
    else:
        d.assume(f"{a} != 0")
        d.claim(f"(-{a})^(2*s)/{a}", ">", 0, f"s >= {half}", s=half)


def parity(d):
    """The exponent is odd at some indices."""
    k, c = d.between(0, 5), d.number(d.positive(), "@ > 0")
    exponent, index = d.pick(("s", 1), ("s^2", 1), ("s*s*s", 1), ("floor(s/2)", 2), ("s^2 + 2*s", 1))
    power = slip(exponent, f"2*({exponent})")
    d.claim(f"(-{c})^({power})", "=", f"{c}^({power})", f"s >= {k}", s=index + 8)


def real_top(d):
    """Above a top that is no natural number the binomial coefficients do not vanish, and they alternate."""
    floor = d.between(-4, 6)
    value = floor + (d.probability() if floor >= 0 or d.chance() else 0)
    top = slip(d.constant(value, f"@ >= {floor}"), d.integer(0))
    index = max(floor + 2, 1)  # the first with exactly one negative factor
    form = d.between(0, 2)
    function = d.pick("binomial", "falling")
    if form == 0:
        d.claim(f"{function}({top}, s)", "=", 0, f"s >= 0, s > {top}", s=index)
    elif form == 1:
        d.claim(f"{function}({top}, s)", ">=", 0, "s >= 0", s=index)
    else:
        d.claim(
            f"sum({function}({top}, x), x, 0, s)",
            ">=",
            f"sum({function}({top}, x), x, 0, s - 1)",
            "s >= 0",
            s=index,
        )


def negative_top(d):
    """The rules for a natural top fail at the top -1, where binomial(-1, x) is (-1)^x."""
    k, low = d.between(1, 6), d.between(1, 4)
    top = f"s - {k}"
    left, op, right = d.pick(
        (f"binomial({top}, {low})", "=", f"binomial({top}, {top} - {low})"),
        (f"binomial({top}, {top})", "=", 1),
        (f"binomial({top}, s + {low})", "=", 0),
        (f"sum(binomial({top}, x), x, 0, s + {low})", "=", f"2^({top})"),
        (f"binomial({top}, {2 * low - 1})", ">=", 0),
        (f"falling({top}, s + {low})", "=", 0),
        (
            f"sum(binomial(x - {k}, {low}), x, {k}, s)",
            "=",
            f"binomial({top} + 1, {low + 1}) + binomial({top}, s + 1)",
        ),
    )
    d.claim(left, op, right, f"s >= {slip(d.between(0, k - 1), k)}", s=k - 1)


def _severity(d):
    """A severity with mass at 0, which the true twin excludes."""
    h = d.sequence(d.masses(), *d.pick((), ("total(@) = 1",), ("@(s) >= 0 for s >= 0",)))
    d.omit(f"{h}(0) = 0")
    return h


def panjer_at_zero(d):
    """With mass at zero, Panjer's recursion needs the factor 1/(1 - a h(0))."""
    n, odds = d.between(1, 4), d.positive()
    a, b = d.number(-odds), d.number((n + 1) * odds)
    p = d.sequence(f"binomial({n}, x)*{lit(odds)}^x", f"@(s) = ({a} + {b}/s)*@(s-1) for s >= 1")
    h = _severity(d)
    g = d.define("sequences", f"compound({p}, {h})") if d.chance() else d.known(f"compound({p}, {h})(x)")
    if d.chance():
        d.claim(f"{g}(s)", "=", f"sum(({a} + {b}*x/s)*{h}(x)*{g}(s-x), x, 1, s)", "s >= 1", s=1)
    else:
        d.claim(f"s*{g}(s)", "=", f"sum(({a}*s + {b}*x)*{h}(x)*{g}(s-x), x, 1, s)", "s >= 0", s=1)


def claims_of_zero(d):
    """Any number of claims can add up to s, if a claim may be 0."""
    p, h, k = d.sequence(d.masses(6)), _severity(d), d.between(1, 3)
    g, form = f"compound({p}, {h})", d.between(0, 4)
    if form == 0:
        d.claim(*d.pick((f"{g}(0)", "=", f"{p}(0)"), (f"{g}(1)", "=", f"{p}(1)*{h}(1)")))
    elif form == 1:
        d.claim(f"{g}(s)", "=", f"sum({p}(x)*power({h}, x)(s), x, 0, s + {k - 1})", "s >= 0", s=0)
    elif form == 2:
        d.claim(f"power({h}, s + {d.count(k, '@ >= 1')})(s)", "=", 0, "s >= 0", s=0)
    elif form == 3:
        d.claim(f"power({h}, s)(s)", "=", f"{h}(1)^s", f"s >= {k - 1}", s=2)
    else:
        right = f"sum({h}(x)*power({h}, {k})(s-x), x, 1, s)"
        d.claim(f"power({h}, {k + 1})(s)", "=", right, f"s >= {k - 1}", s=2)


def signed_terms(d):
    """A sequence with the total 1 may have a negative term."""
    index, size = d.between(1, 8), d.positive()
    f = d.sequence((1 + size, *[0] * index, -size), "total(@) = 1")
    d.assume(f"{f}(s) >= 0 for {slip(d.pick(f'0 <= s <= {index}', f's >= 0, s != {index + 1}'), 's >= 0')}")
    left, op, right = d.pick(
        (f"cum({f})(s)", "<=", 1),
        (f"tail({f})(s)", ">=", 0),
        (f"stoploss({f})(s)", ">=", 0),
        (f"cum({f})(s + 1)", ">=", f"cum({f})(s)"),
        (f"tail({f})(s)", ">=", f"tail({f})(s + 1)"),
        (f"stoploss({f})(s)", ">=", f"stoploss({f})(s + 1)"),
    )
    d.claim(left, op, right, "s >= 0", s=index)


def not_strict(d):
    """Past the end of a distribution the two sides are equal."""
    masses = d.masses()
    f = d.sequence(masses, "total(@) = 1", f"@(s) {slip('>=', '>')} 0 for s >= 0")
    left, op, right = d.pick(
        (f"cum({f})(s)", "<", 1),
        (f"tail({f})(s)", ">", 0),
        (f"stoploss({f})(s + 1)", "<", f"stoploss({f})(s)"),
        (f"cum({f})(s + 1)", ">", f"cum({f})(s)"),
        (f"conv({f}, {f})(2*s)", ">", 0),
    )
    d.claim(left, op, right, f"s >= {d.between(0, 3)}", s=len(masses))


def unknown_sign(d):
    """Multiplying or dividing by a negative number reverses an inequality."""
    c = d.constant(-d.positive(), "@ != 0")
    d.omit(f"{c} > 0")
    f = d.sequence(distribution(d), "@(s) >= 0 for s >= 0")
    g = d.sequence(f"2*{f}(x)", f"@(s) >= {f}(s) for s >= 0")
    form = d.pick("@(s)", "cum(@)(s)", "tail(@)(s)", f"conv(@, {f})(s)", "sum((x + 1)*@(x), x, 0, s)")
    scale = d.pick(f"*{c}", f"/{c}", f"*{c}^3", f"/({c}*(s + 1))")
    d.claim(form.replace("@", f) + scale, "<=", form.replace("@", g) + scale, "s >= 0", s=1)


def negative_weight(d):
    """The ratio a + b/s of a recursion turns negative, late, and the terms with it."""
    last, size = d.between(1, 30), d.positive()
    a = d.constant(-size)
    b = d.constant(size * (last + Fraction(1, 2)), "@ > 0", f"{a} + @ > 0")
    d.omit(f"{a} >= 0")
    p = d.sequence(
        f"1 if x == 0 else ({a} + {b}/x)*@(x-1)", "@(0) > 0", f"@(s) = ({a} + {b}/s)*@(s-1) for s >= 1"
    )
    d.claim(f"{p}(s)", d.pick(">", ">="), 0, "s >= 0", s=last + 1)


def dip(d):
    """A parabola dips below 0 at one integer."""
    k, depth = d.late(), d.probability()
    formula = d.pick(
        f"(s - {k})^2 - {depth}", f"s^2 - {2 * k}*s + {k * k - depth}", f"abs(s - {k}) - {depth}"
    )
    d.claim(formula, d.pick(">", ">="), 0, "s >= 0" + slip("", f", s != {k}"), s=k)
