"""Reading text, writing files, and rows as tables."""
