"""Entries and findings as the errata page, a web page, LaTeX or a display in a notebook."""
