"""Linear recurrences for hypergeometric sums, and for formulas that are made of such sums."""
