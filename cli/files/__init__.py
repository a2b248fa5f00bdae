"""Tables as people save them: text, R's and pandas' printed output, JSON, .npy and xlsx."""

from .cells import Cell
from .reading import read_table
from .skipping import Skipped
from .table import Column, Table

__all__ = ["Cell", "Column", "Skipped", "Table", "read_table"]
