"""``--plot FILE``."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..exact.exceptions import InputError
from ..exact.files.writing import check_writable, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".jpeg")


def _checked(_context: click.Context, _option: click.Parameter, name: str | None) -> Path | None:
    if name is None:
        return None
    path = Path(name)
    check_writable(path)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"--plot: the name {name!r} must end in one of {', '.join(SUFFIXES)}")
    return path


plot_option = click.option(
    "--plot",
    metavar="FILE",
    callback=_checked,
    help="Draw the errors to a file, such as a .png, .svg or .pdf.",
)


def save_plot(figure: "Figure", path: Path) -> None:
    """Write the figure in the format of the path's suffix, whole or not at all."""
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower())
    write_file(path, picture.getvalue())
