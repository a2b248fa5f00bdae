"""False claims about functions on (0, ∞) and about tables, each with its true twin and the reason that it is false.

A pattern has a slip, «false¦true», and a place {a}, {b} or {k} for each of the numbers that it is repeated with.
"""

import re
from itertools import product

_SLIP = re.compile("«(.*?)¦(.*?)»")
_NUMBERS = {"a": ("1", "2", "(1/2)", "(7/3)"), "b": ("3", "(5/2)", "(4/3)"), "k": ("1", "2", "3")}
_KEYS = ("claim", "assume", "define")

_EXPONENTIAL = "f(x) = lam*exp(-lam*x)"
_GAMMA = "f(x) = lam^r*x^(r-1)*exp(-lam*x)/gamma(r)"
_GEOMETRIC = "p(n) = (1-q)*q^n"
_PANJER = "p(n) = (c + r/n)*p(n-1) for n >= 1"
_SUM = "sum(sum({}*h(u,v)*g(x-u,y-v), v, 0, y), u, {}, x)"

#: Why it is false, then the claim, the assumptions and the definitions. A semicolon ends an item.
PATTERNS = [
    # Jumps.
    (
        "at the jump one side is 0 and the other 1",
        "f(x) = indicator(x «<=¦<» {a}) for x > 0",
        "",
        "f(x) = indicator(x < {a})",
    ),
    (
        "the two cases overlap at the peak",
        "conv(f,f)(x) = x*indicator(x <= {a}) + (2*{a} - x)*indicator(x «>=¦>» {a})*indicator(x < 2*{a}) for x > 0",
        "",
        "f(x) = indicator(x < {a})",
    ),
    (
        "neither case holds at d",
        "f(x)*(indicator(x < d) + indicator(x «>¦>=» d)) = f(x) for x > 0",
        "d > {a}",
        _EXPONENTIAL,
    ),
    (
        "a function is 0 where it starts",
        "f(x - d) = indicator(x «>=¦>» d)*lam*exp(-lam*(x - d)) for x > 0",
        "d > {a}",
        _EXPONENTIAL,
    ),
    (
        "the convolution is 0 at the delay, and constant after it",
        "conv(f,g)(x) = gamma(1/2)^2*indicator(x «>=¦>» {a}) for x > 0",
        "",
        "f(x) = 1/sqrt(x); g(x) = f(x - {a})",
    ),
    (
        "a random sum of one claim has that claim's value at its jump",
        "compound(p,f)(x) = p(1)*indicator(x «<=¦<» {a}) + p(2)*conv(f,f)(x) for x > 0",
        "",
        "f(x) = indicator(x < {a}); p(n) = {k}*indicator(n = 1) + indicator(n = 2)",
    ),
    (
        "the factor outside the integral jumps",
        "integral(indicator(x < {a})*y^{k}, y, 0, x) = indicator(x «<=¦<» {a})*x^({k}+1)/({k}+1) for x > 0",
        "",
        "",
    ),
    (
        "the formula changes after the peak",
        "conv(f,f)(x) = x for 0 < x < «{b}*¦»{a}",
        "",
        "f(x) = indicator(x <= {a})",
    ),
    (
        "the density is cut off late",
        "integral(f(y), y, 0, x) = 1 - exp(-x) for x > 0",
        "",
        "f(x) = exp(-x)«*indicator(x < 40*{b})¦»",
    ),
    (
        "the jump may be before 0",
        "integral(indicator(y > d)*exp(-{a}*y), y, 0, inf) = exp(-{a}*d)/{a}",
        "d >= «-{k}¦0»",
        "",
    ),
    (
        "the jumps may be in the other order",
        "integral(indicator(y > d)*indicator(y < c)*{k}, y, 0, inf) = {k}*(c - d)",
        "d > {a}; c > «0¦d»",
        "",
    ),
    # Functions that are not analytic.
    (
        "f may be a multiple of 1/sqrt(x)",
        "«f(x) = 0¦conv(f,conv(f,g))(x) = {k}*integral(g(y), y, 0, x)» for x > 0",
        "conv(f,f)(x) = {k} for x > 0",
        "",
    ),
    (
        "f may be a power of x that is no integer",
        "«f(x) = 0¦x^2*f(x) = ({k} + 1/2)*x*integral(f(y), y, 0, x)» for x > 0",
        "x*f(x) = ({k} + 1/2)*integral(f(y), y, 0, x) for x > 0",
        "",
    ),
    ("f may be 0 only at first", "integral(f(y), y, 0, x) = 0 for x > 0", "f(x) = 0 for 0 < x« < {b}¦»", ""),
    (
        "f may be 0",
        "«g(x) = h(x)¦conv(f,g)(x) = conv(h,f)(x)» for x > 0",
        "{k}*conv(f,g)(x) = {k}*conv(f,h)(x) for x > 0",
        "",
    ),
    ("c and f may be 0", "g(x) = 0 for x > 0", "«c*¦»g(x) = {a}*conv(f,g)(x) for x > 0", ""),
    # Beta and gamma integrals.
    (
        "the exponent is off by one",
        "conv(f,f)(x) = lam^(2*r)*x^(2*r«¦-1»)*exp(-lam*x)/gamma(2*r) for x > 0",
        "r > {a}",
        _GAMMA,
    ),
    (
        "the rates differ",
        "conv(f,g)(x) = lam^r*x^r*exp(-lam*x)/gamma(r+1) for x > 0",
        "r > {a}",
        _GAMMA + "; g(x) = exp(-«{b}*¦»lam*x)",
    ),
    (
        "the interval is not the unit",
        "integral(y^(r-1)*({b}-y)^(c-1), y, 0, {b}) = «¦{b}^(r+c-1)*»gamma(r)*gamma(c)/gamma(r+c)",
        "r > 0; c > {a}",
        "",
    ),
    (
        "one moment too many",
        "integral(x^(n+{k})*f(x), x, 0, inf) = rising(r, n+{k}«+1¦»)/lam^(n+{k}) for n >= 0",
        "r > 0",
        _GAMMA,
    ),
    (
        "the sign of the argument",
        "integral(exp(c*x/{b})*f(x), x, 0, inf) = (1 «+¦-» c/{b}/lam)^(-r)",
        "r > {a}; 0 < c < lam",
        _GAMMA,
    ),
    (
        "the integral diverges",
        "integral(exp(«¦-»{a}*x)*x^{k}, x, 0, inf) = factorial({k})/(«-¦»{a})^({k}+1)",
        "",
        "",
    ),
    (
        "the integral diverges at 0",
        "integral(y^(«-¦»{b}), y, 0, x) = x^(1 «-¦+» {b})/(1 «-¦+» {b}) for x > 0",
        "",
        "",
    ),
    (
        "the sum has a term too many",
        "integral(power(f,n)(y), y, x, inf) = sum(exp(-lam*x)*(lam*x)^j/factorial(j), j, 0, n«¦-1») "
        "for n >= {k}, x > 0",
        "",
        _EXPONENTIAL,
    ),
    (
        "the excess is taken for the limit",
        "integral(«max¦min»(y, x)*{a}*f(y), y, 0, inf) = {a}*integral(S(y), y, 0, x) for x > 0",
        "",
        "S(x) = integral(f(y), y, x, inf)",
    ),
    (
        "the chance of an excess is left out",
        "integral((y-x)^(n+{k})*f(y), y, x, inf) = factorial(n+{k})/lam^(n+{k})«¦*exp(-lam*x)» for x > 0",
        "",
        _EXPONENTIAL,
    ),
    (
        "the integral diverges after the jump",
        "integral(exp({a}*x)*(«2¦1» - indicator(x > {k})), x, 0, inf) = (exp({a}*{k}) - 1)/{a}",
        "",
        "",
    ),
    # Totals and random sums.
    (
        "f need not have the mass 1",
        "integral(x*conv(f,f)(x), x, 0, inf) = 2*integral(x*f(x), x, 0, inf)",
        "integral(f(x), x, 0, inf) = «{b}¦1»",
        "",
    ),
    (
        "a factor is missing",
        "integral(x^{k}*integral(f(y), y, x, inf), x, 0, inf) = integral(x^({k}+1)*f(x), x, 0, inf)«¦/({k}+1)»",
        "",
        "",
    ),
    (
        "the tail is taken for the distribution",
        "integral(f(y), y, x, inf) = «¦{a} - »integral(f(y), y, 0, x) for x > 0",
        "integral(f(y), y, 0, inf) = {a}",
        "",
    ),
    (
        "the atom at 0 is no part of the density",
        "integral(compound(p,f)(y), y, 0, inf) = «1¦q»",
        "0 < q < 1/{b}",
        f"{_EXPONENTIAL}; {_GEOMETRIC}",
    ),
    (
        "the weight is that of the other claims",
        "g(x) = p(1)*f(x) + {k}*integral(«(x-y)¦y»/x*f(y)*g(x-y), y, 0, x) for x > 0",
        "",
        "f(x) = indicator(x < {a}); p(n) = {k}^n/factorial(n); g = compound(p,f)",
    ),
    (
        "only one factor is tilted",
        "exp({a}*x)*conv(f,g)(x) = integral(exp({a}*«y¦x»)*f(y)*g(x-y), y, 0, x) for x > 0",
        "",
        "",
    ),
    ("the delays add", "conv(F,F)(x) = conv(f,f)(x - «¦2*»{a}) for x > 0", "", "F(x) = f(x - {a})"),
    # Tables.
    (
        "it fails at the origin",
        "«¦x*»g(x,y) = «¦x*»" + _SUM.format("q", 0) + " for x >= 0, y >= 0",
        "h(0,0) = 0; 0 < q < 1/{b}",
        f"{_GEOMETRIC}; g = compound(p,h)",
    ),
    (
        "the weight is on the other axis",
        "g(x,y) = " + _SUM.format("(c + r*«v¦u»/x)", 0) + " for x >= {k}, y >= 0",
        f"{_PANJER}; h(0,0) = 0",
        "g = compound(p,h)",
    ),
    (
        "row 0 of the severity is left out",
        "g(x,y) = " + _SUM.format("(c + r*u/x)", "«1¦0»") + " for x >= 1, y >= {k} - 1",
        f"{_PANJER}; h(0,0) = 0",
        "g = compound(p,h)",
    ),
    (
        "there may be mass at the origin",
        "«¦(1 - c*h(0,0))*»g(x,y) = "
        + _SUM.format("indicator(u + v > 0)*(c + r*u/x)", 0)
        + " for x >= {k}, y >= 0",
        _PANJER,
        "g = compound(p,h)",
    ),
    (
        "the order is off by one",
        _SUM.format("((n + {k}«¦ + 1»)*u - x)", 0) + " = 0 for x >= 0, y >= 0",
        "",
        "g = power(h, n + {k})",
    ),
    (
        "the tables may differ on the edge",
        "conv(g,h)(x,y) = conv(h,h)(x,y) for x >= {k}, y >= 0",
        "g(x,y) = h(x,y) for x >= «{k}¦0», y >= 0",
        "",
    ),
    (
        "the cleared equation says nothing of row 0",
        "conv(g,h)(x,y) = conv(h,h)(x,y) for x >= 0, y >= 0",
        "{k}*g(x,y)«/x¦» = {k}*h(x,y)«/x¦» for x >= «1¦0», y >= 0",
        "",
    ),
    (
        "the axes are exchanged",
        "conv(g,h)(x,y) = conv(h,g)(«y,x¦x,y») for x >= {k}, y >= {k}",
        "g(0,0) = h(0,0)",
        "",
    ),
    (
        "the shift is on the other axis",
        "conv(s,h)(x,y) = conv(g,h)(«x-{k},y¦x,y-{k}») for x >= {k}, y >= 0",
        "h(0,0) = 1",
        "s(x,y) = g(x,y-{k})",
    ),
]


def _keys(texts, true):
    read = [_SLIP.sub(r"\2" if true else r"\1", text) for text in texts]
    keys = {key: text.split("; ") for key, text in zip(_KEYS, read, strict=True) if text}
    names = set(re.findall(r"[A-Za-z]\w*", " ".join(read)))
    defined = {re.match(r"\w+", text)[0] for text in keys.get("define", ())}
    if "lam" in names:
        keys["assume"] = ["lam > 0", *keys.get("assume", ())]
    if "h(" in read[0] + read[1] and "for x > 0" not in read[0]:
        keys["sequences"] = sorted(names & {"p", "g", "h"} - defined)
    else:
        keys["functions"] = sorted(names & {"f", "g", "h"})
    return keys | {
        "constants": sorted(names & {"lam", "c", "d", "q", "r"}),
        "integers": sorted(names & {"n"}),
    }


def twins(why, *texts):
    """A pattern with each choice of its numbers."""
    used = [name for name in _NUMBERS if any(f"{{{name}}}" in text for text in texts)]
    for values in product(*(_NUMBERS[name] for name in used)):
        filled = [text.format(**dict(zip(used, values, strict=True))) for text in texts]
        yield _keys(filled, False), _keys(filled, True), why


TWINS = [twin for pattern in PATTERNS for twin in twins(*pattern)]
