"""The checker of certificates. It loads neither the prover, sympy nor Z3; docs/certificates.md describes it."""

from .certificate import Replay, certificate_text, replay

__all__ = ["Replay", "certificate_text", "replay"]
