"""Instances of claims about functions that have jumps, fractional powers, or integrals up to numbers."""
