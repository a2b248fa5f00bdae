"""Tables that recurrences define at infinitely many places, and what is shown of formulas in several indices."""
