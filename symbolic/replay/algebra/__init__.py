"""Terms, and what is known of their signs."""
