"""The search for a proof. It yields a derivation, which the checker replays; nothing here is trusted."""
