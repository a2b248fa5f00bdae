"""What R, pandas and numpy print to a console: vectors that run over lines, and frames wrapped into blocks."""

import re
from itertools import pairwise

from ...exact.exceptions import InputError
from .cells import is_value, readings
from .delimited import Line, is_comment
from .grid import Grid, Row
from .limits import check_size

_INDEXED = re.compile(r"\s*\[([0-9]{1,9})\]\s+(.*)")
_CUT_SHORT = re.compile(
    r"\s*\[ reached .{0,80}omitted|# .{0,10}\b[0-9,]+ more (rows?|variables?)|\s*(\.{2,3}|…)(\s|$)"
    r"|\[[0-9 .,e+-]{0,200} \.\.\.,? "
)
_CHUNK_PREFIX = re.compile(r"##|#>")
_DECORATION = re.compile(r"(Name: .*, )?dtype: \w+|\[[0-9]+ rows x [0-9]+ columns\]|(<[a-z]+> *)+")
_ARRAY = re.compile(r"(?:(?:np\.)?array\()?\[([^][]*)\](?:, *dtype=\w+)?\)?|c\(([^()]*)\)")


def numbered_lines(text: str, cuts: list[int] | None = None) -> list[Line]:
    """The lines with content, without what a console or a knitted report adds to them.

    A line that stands for values left out is refused, unless there is a list `cuts` to take its number.
    """
    check_size(text.count("\n"))
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if all(_CHUNK_PREFIX.match(line) for _, line in lines):
        lines = [(number, line[2:]) for number, line in lines]
    kept = []
    for number, line in lines:
        if not _CUT_SHORT.match(line):
            kept.append((number, line))
        elif cuts is None or re.match(r"\[[0-9 .,e+-]* \.\.\.", line):  # a vector has no labels to go on by
            raise InputError(
                f"row {number} shows that the printout leaves values out; save all of them to a file"
            )
        else:
            cuts.append(number)
    if not any(re.search("[,;\t]", line) for _, line in kept):  # pandas' gap in a single column
        first = next((i for i, (_, line) in enumerate(kept) if is_value(line.strip())), 0)
        header = max((i for i in range(first) if kept[i][1].strip() != '""'), default=0)
        kept = [line for line in kept[:header] if line[1].strip() != '""'] + [
            (number, "NA" if line.strip() == '""' else line) for number, line in kept[header:]
        ]
    return [line for line in kept if not _DECORATION.fullmatch(line[1].strip())]


def named_vector(lines: list[Line]) -> Grid | None:
    """The names and values of an R vector or one-way table: rising numbers, each above its value."""
    lines = [line for line in lines if not is_comment(line[1])]
    if len(lines) % 2 and not any(map(is_value, lines[0][1].split())):
        lines = lines[1:]  # a table is headed by the name of its variable
    if not lines or len(lines) % 2 or not 3 <= len(lines[0][1].split()) <= 1000:
        return None
    rows: list[Row] = []
    for (_, names), (number, values) in zip(lines[::2], lines[1::2], strict=True):
        above, below = ([word.end() for word in re.finditer(r"\S+", line)] for line in (names, values))
        if above != below or not (names.endswith(" ") or len(lines[0][1].split()) > 3):
            return None
        rows += [Row(number, list(pair)) for pair in zip(names.split(), values.split(), strict=True)]
        check_size(len(rows))
    amounts = [readings(row.fields[0]).get("point") for row in rows]
    if not all(a and b and a.value < b.value for a, b in pairwise(amounts)):
        return None
    counted = all(row.fields[1].isdigit() for row in rows)
    return Grid(rows, names=["x", "frequency" if counted else "value"], point_is_safe=True)


def drop_elided_columns(grid: Grid, notes: list[str]) -> None:
    """Drop the column of dots that pandas prints in place of those that do not fit."""
    if len(grid.rows) > 1 and all("..." in row.fields for row in grid.rows[-2:]):
        notes.append("the printout leaves columns out")
        grid.rows = [
            Row(number, [field for field in fields if field != "..."]) for number, fields in grid.rows
        ]
        grid.spans = {row.number: len(row.fields) for row in grid.rows}


def vector(lines: list[Line]) -> Grid | None:
    """The one column of an R vector or a Python list, if the text is one."""
    lines = [line for line in lines if not is_comment(line[1])]
    indexed = [(number, found) for number, line in lines if (found := _INDEXED.fullmatch(line))]
    rows: list[Row] = []
    if indexed:
        for number, line in lines:
            if number > indexed[0][0] and not _INDEXED.fullmatch(line) and any(map(is_value, line.split())):
                raise InputError(
                    f"row {number} has numbers but no index such as [1], unlike the rows above it"
                )
        for number, found in indexed:
            if int(found[1]) != len(rows) + 1:
                raise InputError(
                    f"row {number} starts at [{found[1]}] where [{len(rows) + 1}] is due: the printout has "
                    "lost a line, or holds more than one vector"
                )
            rows += [Row(number, [word.strip('"')]) for word in found[2].split()]
            check_size(len(rows))
    elif lines and lines[0][1].lstrip().startswith(("[", "c(", "array(", "np.array(")):
        text = "\n".join(line for _, line in lines).strip()
        if found := _ARRAY.fullmatch(text):
            for (number, _), line in zip(lines, found[found.lastindex or 1].split("\n"), strict=False):
                words = line.replace(",", " ").split()
                check_size(len(rows) + len(words))
                rows += [Row(number, [word]) for word in words]
    return Grid(rows, names=[""], point_is_safe=True) if rows else None


def unwrap(rows: list[Row]) -> list[Row]:
    """Join the blocks of a frame that was too wide for the console. Each block repeats the row names."""
    rows = [Row(number, fields[:-1] if fields[-1] == "\\" else fields) for number, fields in rows]
    for above, name, below in zip(rows[:20], rows[1:], rows[2:], strict=False):
        words = not any(map(is_value, above.fields + name.fields)) and any(map(is_value, below.fields))
        if words and len(name.fields) == 1 and len(below.fields) == len(above.fields) + 1 >= 2:
            index = name.fields  # pandas gives the name of an index a line to itself, in every block
            rows = _joined([row for row in rows if row.fields != index])
            above.fields.insert(0, index[0])
            return rows
    return _joined(rows)


def _joined(rows: list[Row]) -> list[Row]:
    heads = [
        i
        for i in range(len(rows) - 1)
        if len(rows[i + 1].fields) == len(rows[i].fields) + 1 and not any(map(is_value, rows[i].fields))
    ]
    if len(heads) < 2:
        return rows
    first, *others = (rows[start:stop] for start, stop in zip(heads, [*heads[1:], len(rows)], strict=True))
    if any(block[1].fields[0] != first[1].fields[0] for block in others):
        return rows
    for block in others:
        if [row.fields[0] for row in block[1 : len(first)]] != [row.fields[0] for row in first[1:]]:
            raise InputError(f"the columns that continue at row {block[0].number} have other row names")
        first[0].fields.extend(block[0].fields)
        for row, more in zip(first[1:], block[1:], strict=False):
            row.fields.extend(more.fields[1:])
    return rows[: heads[0]] + first + others[-1][len(first) :]
