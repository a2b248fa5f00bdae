"""Inequalities as sums of known ones, with weights that are not negative."""
