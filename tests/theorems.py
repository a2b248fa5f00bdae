"""True claims, one or two for each of the prover's tactics. None needs a hint."""

from truetail.symbolic.language.claim import Claim

THEOREMS = {}


def theorem(name, claim, *assume, s="", i="", c="", define=()):
    THEOREMS[name] = Claim.parse(claim, assume=assume, sequences=s, integers=i, constants=c, define=define)


GENERAL = "f(s) = g(s)/s + sum((a(x) + b(x)/s)*f(s-x), x, 1, s) for s >= 1"
PANJER = "p(n) = (a + b/n)*p(n-1) for n >= 1"
RENEWAL = "f(s) = r(s) + sum(a(x)*f(s-x), x, 1, s) for s >= 0"

theorem("running sum", "cum(f, t+1)(s) = cum(f, t+1)(s-1) + cum(f, t)(s) for s >= 0", s="f", i="t")
theorem(
    "symbolic order",
    "cum(f, t)(s) = cum(g, t)(s)/s + sum((a(x) + (b(x) + t*(1 - cum(a)(x-1)))/s)*cum(f, t)(s-x), x, 1, s) for s >= 1",
    "a(0) = 0",
    "g(0) = 0",
    GENERAL,
    s="f g a b",
    i="t",
)
theorem(
    "differences",
    "cum(f, t)(s) = r(s) + sum((diff(a, t)(x) + diff(b, t)(x)/s)*cum(f, t)(s-x), x, 1, s) for s >= 1",
    "a(0) = -1",
    "b(0) = 0",
    "f(s) = r(s) + sum((a(x) + b(x)/s)*f(s-x), x, 1, s) for s >= 1",
    s="f r a b",
    i="t",
)
theorem("series identity", "(1-z)^2*gf(stoploss(f)) = (1-z)*mean(f) - z*(1 - gf(f))", "total(f) = 1", s="f")
theorem("stop-loss", "stoploss(f)(s) = cum(f, 2)(s-1) + mean(f) - s for s >= 0", "total(f) = 1", s="f")
theorem("stop-loss as a sum", "stoploss(f)(s) = sum(max(x-s, 0)*f(x), x, 0, inf) for s >= 0", s="f")
theorem("stop-loss as a tail", "stoploss(f)(s) = tail(f, 2)(s-1) for s >= 0", s="f")
theorem("shifted tail", "tail(f)(s) = sum(f(s+x), x, 1, inf) for s >= 0", s="f")
theorem(
    "chain rule",
    "g(s) = sum((a + b*x/s)*h(x)*g(s-x), x, 1, s) for s >= 1",
    PANJER,
    "h(0) = 0",
    s="p h",
    c="a b",
    define="g = compound(p, h)",
)
theorem(
    "mass at zero",
    "g(s) = sum((a + b*x/s)*h(x)*g(s-x), x, 1, s)/(1 - a*h(0)) for s >= 1",
    PANJER,
    "g(s) = compound(p, h)(s) for s >= 0",
    s="p h g",
    c="a b",
)
theorem(
    "late start",
    "g(s) = (p(1) - (a+b)*p(0))*h(s) + sum((a + b*x/s)*h(x)*g(s-x), x, 1, s) for s >= 1",
    "p(n) = (a + b/n)*p(n-1) for n >= 2",
    "h(0) = 0",
    s="p h",
    c="a b",
    define="g = compound(p, h)",
)
theorem(
    "two steps",
    "g(s) = sum(((a + b*x/s)*h(x) + c*x/(2*s)*power(h, 2)(x))*g(s-x), x, 1, s) for s >= 1",
    "p(n) = (a + b/n)*p(n-1) + c/n*p(n-2) for n >= 1",
    "h(0) = 0",
    s="p h",
    c="a b c",
    define="g = compound(p, h)",
)
theorem(
    "sum of powers",
    "g(s) = compound(r, h)(s) + sum(g(s-x)*sum((a(y) + b(y)/y*x/s)*power(h, y)(x), y, 1, x), x, 1, s) for s >= 1",
    "p(n) = r(n) + sum((a(x) + b(x)/n)*p(n-x), x, 1, n) for n >= 1",
    "h(0) = 0",
    s="p r a b h",
    define="g = compound(p, h)",
)
theorem(
    "symbolic power",
    "power(f, m)(s) = sum(((m+1)*x/s - 1)*f(x)*power(f, m)(s-x), x, 1, s)/f(0) for s >= 1",
    "f(0) > 0",
    s="f",
    i="m",
)
theorem(
    "power of any series", "sum(((n+1)*y/x - 1)*f(y)*power(f, n)(x-y), y, 0, x) = 0 for x >= 1", s="f", i="n"
)
theorem(
    "symbolic limit",
    "cum(f)(s) = sum((diff(a)(x) + diff(b)(x)/s)*cum(f)(s-x), x, 1, k+1) for s >= 1",
    "a(0) = -1",
    "b(0) = 0",
    "a(x) = 0 for x > k",
    "b(x) = 0 for x > k",
    "f(s) = sum((a(x) + b(x)/s)*f(s-x), x, 1, k) for s >= 1",
    s="f a b",
    i="k",
)
theorem(
    "summation by parts",
    "tail(f, t)(s) = (-1)^t*r(s) + sum((diff(a, t)(x) + diff(b, t)(x)/s)*tail(f, t)(s-x), x, 1, k+t) for s >= 1",
    "a(0) = -1",
    "b(0) = 0",
    "a(x) = 0 for x > k",
    "b(x) = 0 for x > k",
    "f(s) = r(s) + sum((a(x) + b(x)/s)*f(s-x), x, 1, k) for s >= 1",
    s="f r a b",
    i="k t",
)
theorem(
    "induction on tails",
    "tail(f, t)(s) = tail(r, t)(s) + sum(tail(f, t+1-j)(-1)*tail(a, j)(s), j, 1, t)"
    " + sum(a(x)*tail(f, t)(s-x), x, 1, s) for s >= 0",
    "a(0) = 0",
    RENEWAL,
    s="f r a",
    i="t",
)
theorem("mean of a random sum", "mean(compound(p, h)) = mean(p)*mean(h)", "total(h) = 1", s="p h")
theorem("mean from a recursion", "(1 - a)*mean(p) = a + b", PANJER, "total(p) = 1", s="p", c="a b")
theorem(
    "moments",
    "m(k) = lam*sum(binomial(k-1, j)*mu(k-j)*m(j), j, 0, k-1) for k >= 1",
    "s*g(s) = lam*sum(x*h(x)*g(s-x), x, 1, s) for s >= 1",
    s="g h",
    c="lam",
    define=["m(k) = sum(x^k*g(x), x, 0, inf)", "mu(k) = sum(x^k*h(x), x, 0, inf)"],
)
theorem(
    "uniqueness",
    "g(s) = compound(p, h)(s) for s >= 0",
    "p(n) = lam/n*p(n-1) for n >= 1",
    "h(0) = 0",
    "g(0) = p(0)",
    "g(s) = lam/s*sum(x*h(x)*g(s-x), x, 1, s) for s >= 1",
    s="p g h",
    c="lam",
)
theorem(
    "closed form",
    "f(s) = f(0)*lam^s/factorial(s) for s >= 0",
    "f(s) = lam/s*f(s-1) for s >= 1",
    s="f",
    c="lam",
)
theorem(
    "Poisson sum",
    "conv(f, g)(s) = exp(-a-b)*(a+b)^s/factorial(s) for s >= 0",
    c="a b",
    define=["f(n) = exp(-a)*a^n/factorial(n)", "g(n) = exp(-b)*b^n/factorial(n)"],
)
theorem("Vandermonde", "sum(binomial(a, j)*binomial(b, n-j), j, 0, n) = binomial(a+b, n) for n >= 0", c="a b")
theorem("binomial theorem", "sum(binomial(n, j)*a^j*b^(n-j), j, 0, n) = (a+b)^n for n >= 0", c="a b")
theorem("squares", "sum(x^2, x, 1, n) = n*(n+1)*(2*n+1)/6", i="n")
theorem("kernel of cum", "cum(f, t)(s) = sum(binomial(x+t-1, x)*f(s-x), x, 0, s) for s >= 0", s="f", i="t")
theorem(
    "binomial ratio",
    "(1-q)*n*p(n) = q*(N-n+1)*p(n-1) for 1 <= n <= N",
    i="N",
    c="q",
    define="p(n) = binomial(N, n)*q^n*(1-q)^(N-n)",
)
theorem(
    "negative binomial ratio",
    "p(n) = (q + q*(r-1)/n)*p(n-1) for n >= 1",
    "q < 1",
    c="r q",
    define="p(n) = binomial(r+n-1, n)*q^n*(1-q)^r",
)
theorem(
    "gamma ratio",
    "p(n) = (n+a-1)/(n+a+b)*p(n-1) for n >= 1",
    "a > 0",
    "b > 0",
    c="a b",
    define="p(n) = gamma(a+n)*gamma(b+1)/gamma(a+b+n+1)*gamma(a+b)/gamma(a)/gamma(b)",
)
theorem("geometric total", "total(p) = 1", "0 < q < 1", c="q", define="p(n) = (1-q)*q^n")
theorem(
    "Taylor shift",
    "f(n) = (-1)^n*sum((-1)^k*binomial(k, n)*m(k), k, n, inf) for n >= 0",
    s="f",
    define="m(k) = sum(binomial(x, k)*f(x), x, 0, inf)",
)
theorem(
    "derivatives at 1",
    "stoploss(f)(n) = sum((-1)^(k-n)*binomial(k, n)*(m(k+1) + m(k+2)), k, n, inf) for n >= 0",
    "f(x) = 0 for x > d",
    s="f",
    i="d",
    define="m(k) = deriv(gf(f), k)(1)/factorial(k)",
)
theorem(
    "symbolic derivative", "deriv(z*gf(f), k) = z*deriv(gf(f), k) + k*deriv(gf(f), k-1) for k >= 1", s="f"
)
theorem(
    "implicit equation",
    "(1 - mean(m))*mean(n) = 1",
    "gf(n) = z*gf(m)(gf(n))",
    "total(n) = 1",
    "total(m) = 1",
    "n(0) = 0",
    s="m n",
)
theorem(
    "implicit equation, composed",
    "gf(x) = gf(y)*gf(m)(gf(x))",
    "gf(n) = z*gf(m)(gf(n))",
    "n(0) = 0",
    s="m n y",
    define="x = compound(n, y)",
)
theorem(
    "two ranges",
    "p(s) = g(s)/s + sum(a(x)*p(s-x), x, 1, s) for s >= 1",
    "p(s) = sum(a(x)*p(s-x), x, 1, s) for s > m",
    "g(s) = s*(p(s) - sum(a(x)*p(s-x), x, 1, s)) for 1 <= s <= m",
    "g(s) = 0 for s > m",
    s="p g a",
    i="m",
)
theorem("first terms", "f(3) = 8*f(0)", "f(s) = 2*f(s-1) for s >= 1", s="f")
theorem("factor not zero", "f(s) = g(s) for s >= 0", "c*f(s) = c*g(s) for s >= 0", "c > 0", s="f g", c="c")
theorem("cancelling a unit", "f = g", "conv(h, f) = conv(h, g)", "h(0) = 1", s="f g h")
theorem("rising cdf", "cum(f)(s) >= cum(f)(s-1) for s >= 0", "f(x) >= 0 for x >= 0", s="f")
theorem(
    "positive by induction",
    "f(s) >= 0 for s >= 0",
    "f(0) >= 0",
    "b(x) >= 0 for x >= 1",
    "f(s) = sum(b(x)*f(s-x), x, 1, s)/s for s >= 1",
    s="f b",
)
theorem(
    "weighted compound",
    "sum(f(y)*(y/x*g(i+1, x-y) + (y/x - 1)*g(i, x-y)), y, 0, x) = 0 for x >= 1",
    s="p f",
    i="i",
    define="g(i, x) = compound(seq(n^i*p(n), n), f)(x)",
)
theorem(
    "polynomial in a series",
    "g(s) = sum(sum((a(j) + b(j)*x/(j*s))*power(h, j)(x), j, 1, k)*g(s-x), x, 1, s) for s >= 1",
    "p(n) = sum((a(j) + b(j)/n)*p(n-j), j, 1, k) for n >= 1",
    "h(0) = 0",
    s="p h a b",
    i="k",
    define="g = compound(p, h)",
)
theorem(
    "short sequence",
    "q(n) = (a*r + b*r/n)/(1 - a + a*r)*q(n-1) for n >= 1",
    PANJER,
    "h(0) = 1 - r",
    "h(1) = r",
    "h(x) = 0 for x >= 2",
    s="p h",
    c="a b r",
    define="q = compound(p, h)",
)
theorem("power of a power", "power(power(h, m), n) = power(h, m*n)", s="h", i="m n")
theorem(
    "kernel of diff", "diff(f, t)(s) = sum((-1)^j*binomial(t, j)*f(s-j), j, 0, t) for s >= 0", s="f", i="t"
)
theorem("falling stop-loss", "stoploss(f)(s+1) <= stoploss(f)(s) for s >= 0", "f(x) >= 0 for x >= 0", s="f")
theorem(
    "start at a symbolic index",
    "g(s) = sum((p(n) - (a + b/n)*p(n-1))*power(h, n)(s), n, 1, m) + sum((a + b*x/s)*h(x)*g(s-x), x, 1, s) for s >= 1",
    "p(n) = (a + b/n)*p(n-1) for n > m",
    "h(0) = 0",
    s="p h",
    c="a b",
    i="m",
    define="g = compound(p, h)",
)
theorem(
    "signs of a sum in parts",
    "f(s) > 0 for s >= 0",
    "f(0) > 0",
    "b(x) > -t for x >= 1",
    "f(s) = sum((b(x) + t)*f(s-x), x, 1, s)/s for s >= 1",
    s="f b",
    i="t",
)
theorem("falling weights", "gf(seq(falling(n, k)*f(n), n)) = z^k*deriv(gf(f), k)", s="f", i="k")
theorem(
    "weights that depend on the index",
    "sum(diff(w(n))(j)*cum(f)(n-j), j, 0, n) = n*conv(a, f)(n) + conv(b, f)(n) for n >= 0",
    s="f a b",
    define="w(n, j) = n*a(j) + b(j)",
)
