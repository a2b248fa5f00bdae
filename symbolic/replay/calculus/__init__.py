"""The rules between sequences, sums and series. Each shows its side conditions before it applies."""
