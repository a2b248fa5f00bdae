"""False claims that a careless use of creative telescoping would prove. Each docstring says why the claim is false."""

from .draft import at, lit, slip


def _summable(d):
    """A term in y, the last index from 0, and their sum. No term in the range is zero."""
    kind = d.pick("squares", "dixon", "kummer", "vandermonde", "chu", "banach")
    if kind in ("vandermonde", "chu"):
        a, b = (d.number(d.between(1, 6) + d.probability() / 7, "@ > 0") for _ in range(2))
        if kind == "chu":
            return f"binomial(s, y)*rising({a}, y)*rising({b}, s - y)", "s", f"rising({a} + {b}, s)"
        return f"binomial({a}, y)*binomial({b}, s - y)", "s", f"binomial({a} + {b}, s)"
    return {
        "squares": ("binomial(s, y)^2", "s", "binomial(2*s, s)"),
        "dixon": ("(-1)^y*binomial(2*s, y)^3", "2*s", "(-1)^s*factorial(3*s)/factorial(s)^3"),
        "kummer": ("(-1)^y*binomial(2*s, y)^2", "2*s", "(-1)^s*binomial(2*s, s)"),
        "banach": ("binomial(2*s - y, s)*2^y", "s", "4^s"),
    }[kind]


def _of_order_two(d):
    """A term in x and y; its sum S at x = 1; and p, q, r with p S(x) = q S(x - 1) + r S(x - 2)."""
    return d.pick(
        ("binomial(x, y)^3", 2, "x^2", "(7*x^2 - 7*x + 2)", "8*(x - 1)^2"),
        ("binomial(x, y)*binomial(x + y, y)", 3, "x", "(6*x - 3)", "(1 - x)"),
        ("binomial(x, y)^2*binomial(x + y, y)", 3, "x^2", "(11*x^2 - 11*x + 3)", "(x - 1)^2"),
        ("binomial(x, y)^2*binomial(x + y, y)^2", 5, "x^3", "(34*x^3 - 51*x^2 + 27*x - 5)", "(1 - x)^3"),
    )


def wrong_multiple(d):
    """Both sides obey one recurrence, from different first values."""
    (term, last, closed), start = _summable(d), d.between(0, 3)
    factor = slip(f"{lit(1 + d.positive())}*", "")
    d.claim(f"sum({term}, y, 0, {last})", "=", factor + closed, f"s >= {start}", s=start)


def wrong_second_value(d):
    """The sequence has the sum's recurrence and its first value, but not its second."""
    (term, second, p, q, r), wrong = _of_order_two(d), d.between(6, 12)
    f = d.sequence(f"1 if x == 0 else {wrong} if x == 1 else ({q}*@(x-1) + {r}*@(x-2))/({p})")
    recurrence = at(f"{p}*{f}(x) = {q}*{f}(x-1) + {r}*{f}(x-2)", "s")
    d.assume(f"{f}(0) = 1", f"{f}(1) = {slip(wrong, second)}", f"{recurrence} for s >= 2")
    d.claim(f"{f}(s)", "=", at(f"sum({term}, y, 0, x)", "s"), "s >= 0", s=1)


def singular_index(d):
    """The recurrence says nothing at one index, from which on the sequence is a multiple of the sum."""
    index = d.between(1, 12)
    m, total = d.count(index, "@ >= 1"), "sum(binomial(s, y)^2, y, 0, s)"
    f = d.sequence(f"binomial(2*x, x)*(1 + {d.positive()}*indicator(x >= {index}))", "@(0) = 1")
    factor = slip(d.pick(f"(s - {m})", f"(s^2 - {m}^2)", f"({m} - s)^2"), f"(s + {m})")
    d.assume(f"{factor}*s*{f}(s) = {factor}*(4*s - 2)*{f}(s-1) for s >= 1")
    d.claim(f"{f}(s)", "=", total, "s >= 0", s=index)


def singular_parameter(d):
    """At one value of a constant the recurrence says nothing at all."""
    value = d.signed()
    c, f = d.constant(value), d.sequence("1", "@(0) = 1")
    d.omit(f"{c} != {value}")
    d.assume(f"({c} - {lit(value)})*(s*{f}(s) - (4*s - 2)*{f}(s-1)) = 0 for s >= 1")
    d.claim(f"{f}(s)", "=", "sum(binomial(s, y)^2, y, 0, s)", "s >= 0", s=1)


def one_exception(d):
    """The certificate divides by s - m, and at s = m the sum is not zero."""
    index = d.between(0, 12)
    m = d.count(index)
    weight = d.pick(f"binomial(y, {m})", f"binomial(y + {d.between(1, 4)}, {m})", f"falling(y, {m})")
    ranges = f"s >= 0, s {slip('>=', '>')} {m}"
    d.claim(f"sum((-1)^y*binomial(s, y)*{weight}, y, 0, s)", "=", 0, ranges, s=index)


def late_difference(d):
    """The two sides agree at more first values than the order of the sum's recurrence."""
    (term, last, closed), index = _summable(d), d.between(3, 10)
    extra = slip(" + " + d.pick(f"binomial(s, {index})", f"indicator(s = {index})"), "")
    d.claim(f"sum({term}, y, 0, {last})", "=", closed + extra, "s >= 0", s=index)


def product_of_terms(d):
    """Cassini's determinant obeys its recurrence whatever the first values are."""
    a, b, first = d.between(1, 4), d.between(1, 4), d.between(2, 5)
    f = d.sequence(f"0 if x == 0 else {first} if x == 1 else {a}*@(x-1) + {b}*@(x-2)", "@(0) = 0")
    d.assume(f"{f}(1) = {slip(first, 1)}", f"{f}(s) = {a}*{f}(s-1) + {b}*{f}(s-2) for s >= 2")
    d.claim(f"{f}(s+1)^2 - {f}(s)*{f}(s+2)", "=", f"(-{b})^s", "s >= 0", s=0)


def lost_end(d):
    """A term at one end of the range is left out."""
    (term, last, closed), start = _summable(d), d.between(0, 3)
    limits = slip(d.pick(f"1, {last}", f"0, {last} - 1"), f"0, {last}")
    d.claim(f"sum({term}, y, {limits})", "=", closed, f"s >= {start}", s=start)


def lost_boundary(d):
    """A sum that starts late has a boundary term in its recurrence."""
    term, _, p, q, r = _of_order_two(d)
    f = d.define("sequences", f"sum({term}, y, {slip(d.between(1, 2), 0)}, x)", "(x)")
    d.claim(at(f"{p}*{f}(x)", "s"), "=", at(f"{q}*{f}(x-1) + {r}*{f}(x-2)", "s"), "s >= 2", s=3)


def pole_beside_the_range(d):
    """The certificate is a quotient by y + 1 - m, and the antidifference does not vanish at the first index."""
    index, q = d.between(1, 6), d.between(2, 5)
    m = d.count(index)
    term = f"{q}^y*binomial(y, {m})*({q - 1}*(y + 1) + {m})/(y + 1 - {m})"
    closed = f"{q}^(s + 1)*binomial(s + 1, {m})" + slip("", f" - {q}^{m}")
    d.claim(f"sum({term}, y, {m}, s)", "=", closed, f"s >= {m}", s=index)


def pole_in_the_range(d):
    """As a quotient of factorials the term has a pole past y = m, where the binomial coefficient is not zero."""
    index, order = d.between(1, 8), d.between(1, 6)
    m, k = d.count(index), d.count(order)
    closed = f"binomial({m} + 1, {k} + 1)" + slip("", f" - binomial({m} - s, {k} + 1)")
    d.claim(f"sum(binomial({m} - y, {k}), y, 0, s)", "=", closed, f"s >= {m}", s=index + 1)


def short_half(d):
    """For an even s the term at y = s/2 is lost."""
    term, closed = d.pick(
        ("(-1)^y*binomial(s - y, y)*2^(s - 2*y)", "s + 1"),
        ("binomial(s, 2*y)*binomial(2*y, y)*2^(s - 2*y)", "binomial(2*s, s)"),
        ("binomial(s - y, y)*2^y", "(2^(s + 1) + (-1)^s)/3"),
    )
    start = d.between(0, 5)
    last = f"floor({slip('(s - 1)', 's')}/2)"
    d.claim(f"sum({term}, y, 0, {last})", "=", closed, f"s >= {start}", s=start + start % 2)


def zero_base(d):
    """Where the base is zero, the term with the exponent 0 is left."""
    value, start = d.between(-3, 3), d.between(0, 4)
    base = f"({d.constant(value)} - {lit(value)})"
    closed = f"(({base} + 1)^s + ({base} - 1)^s)/2" + slip(f"*indicator({base} != 0)", "")
    term = f"binomial(s, 2*y)*{base}^(s - 2*y)"
    d.claim(f"sum({term}, y, 0, floor(s/2))", "=", closed, f"s >= {start}", s=start + start % 2)


def boundary_at_infinity(d):
    """The antidifference, y + c times the square of a central binomial probability, tends to 1/pi."""
    c, square = d.number(d.positive(), "@ > 0"), "(factorial(2*y)/(4^y*factorial(y)^2))^2"
    now, after = slip(f"(y + {c})", c), slip(f"(y + 1 + {c})", c)
    d.claim(f"sum({square}*({now} - {after}*(2*y + 1)^2/(2*y + 2)^2), y, 0, inf)", "=", c)


FAMILIES = {
    "first values": [
        wrong_multiple,
        wrong_second_value,
        singular_index,
        singular_parameter,
        one_exception,
        late_difference,
        product_of_terms,
    ],
    "boundary terms": [
        lost_end,
        lost_boundary,
        pole_beside_the_range,
        pole_in_the_range,
        short_half,
        zero_base,
        boundary_at_infinity,
    ],
}
