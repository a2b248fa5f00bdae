"""The families of false claims. Each is a list of patterns, which fill in a `Draft`."""

from . import algebra, infinite, lengths, orders, ranges, telescoping

FAMILIES = {
    "totals": [
        infinite.telescoping,
        infinite.total_of_differences,
        infinite.distribution_function,
        infinite.boundary_term,
    ],
    "divergent parts": [infinite.shifted_parts, infinite.equal_parts, infinite.dilated_parts],
    "conditional convergence": [infinite.rearranged, infinite.grouped, infinite.exchanged],
    "divergence": [infinite.radius, infinite.infinite_mean, infinite.formal_value, infinite.zero_solution],
    "guards and ranges": [
        ranges.agreement,
        ranges.gap_in_a_recursion,
        ranges.guard_on_a_term,
        ranges.two_indices,
    ],
    "poles": [
        algebra.zero_times_pole,
        algebra.zero_to_the_zero,
        algebra.cancelled_pole,
        algebra.zero_over_zero,
        algebra.singular_certificate,
    ],
    "empty sums": [ranges.reversed_limits, ranges.split_sum, ranges.empty_positive_sum],
    "late terms": [
        ranges.late_term,
        ranges.late_disturbance,
        ranges.overtaken,
        infinite.late_start,
        infinite.capped,
    ],
    "negative indices": [ranges.formula_below_zero, ranges.shift_left, ranges.recursion_below_zero],
    "tails below zero": [infinite.tail_below_zero],
    "vanishing factors": [algebra.factor_on_a_recursion, algebra.cancelled_factor, algebra.deconvolution],
    "negative bases": [algebra.odd_power, algebra.even_power, algebra.parity],
    "binomials": [algebra.real_top, algebra.negative_top],
    "mass at zero": [algebra.panjer_at_zero, algebra.claims_of_zero],
    "inductions": [
        ranges.wrong_start,
        ranges.one_base_of_several,
        ranges.wrong_constant,
        ranges.order_zero,
        ranges.early_inequality,
    ],
    "inequalities": [
        algebra.signed_terms,
        algebra.not_strict,
        algebra.unknown_sign,
        algebra.negative_weight,
        algebra.dip,
    ],
    **lengths.FAMILIES,
    **telescoping.FAMILIES,
    **orders.FAMILIES,
}
