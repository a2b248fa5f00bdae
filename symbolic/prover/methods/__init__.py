"""The ways to show a goal within one case."""
