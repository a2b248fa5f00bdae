"""What a formula does at every index from some point on, derived from its structure and never from a sample."""
