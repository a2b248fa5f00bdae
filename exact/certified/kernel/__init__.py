"""The compiled engine, in pairs of doubles. docs/error-bound.md proves its bound."""
