"""Guesses at the steps that may bear on some atoms. The checker decides whether each applies."""
