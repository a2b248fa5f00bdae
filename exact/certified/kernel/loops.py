"""The compiled loops, each loaded when it is first called."""

from pathlib import Path

from ...fast.native import Loops

_HERE = Path(__file__).parent
_SOURCES = [*sorted((_HERE / "compiled").glob("*.py")), _HERE / "bound.py", _HERE / "tables.py"]

arrays, envelope, residues, stepping = (
    Loops(f"{__package__}.compiled.{name}", _SOURCES)
    for name in ("arrays", "envelope", "residues", "stepping")
)
