"""A claim about tables, rewritten as one about ordinary power series.

For each real t, putting t z for w in the sum of h(x, y) w^x z^y keeps sums, convolutions and compounds. A table is
zero if its series is for every t, since each coefficient is a polynomial in t. A factor x or y is a derivation,
and keeping only row 0 or column 0 is a homomorphism: both are pushed down to the declared tables, each of whose
weighted parts is a new unknown sequence.
"""
