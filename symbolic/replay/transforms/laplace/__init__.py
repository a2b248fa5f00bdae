"""A claim about functions on (0, ∞), rewritten as one about the Taylor series of their Laplace transforms.

For large t, the integral of exp((z − t) x) f(x) is a power series in z with real coefficients. So each instance of
the claim gives an instance of its image, and whatever the prover shows of sequences holds of these. Two functions
with one series are equal almost everywhere (Lerch's theorem), and so wherever both are continuous from one side.
"""
