import csv
import io
import math
import zipfile
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from truetail.cli.files import limits, read_table
from truetail.exact import InputError

SAMPLES = Path(__file__).parents[2] / "samples"
ACTUAR = Path(__file__).parents[3] / "examples" / "actuar-binomial.csv"
AMOUNTS, SHARES = [1000, 2500], [Decimal("0.25"), Decimal("0.75")]


def values(column):
    return [cell.value for cell in column]


def saved(array, **options):
    numpy.save(stream := io.BytesIO(), array, **options)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "column", "rows", "first"),
    [
        (ACTUAR, "pmf", 425, "7.8886090522108e-131"),
        ("w3_actuar_default_csv2.csv", "pmf", 425, "7.8886090522108e-131"),
        ("w3_actuar_default.xlsx", "pmf", 425, "7.8886090522108e-131"),
        ("w3_actuar_default_print_pmf.txt", 1, 425, "7.888609e-131"),
        ("small_actuar.csv", "PMF", 60, "0.00673794699908547"),
        ("small_actuar_print_df.txt", "pmf", 60, "6.737947e-03"),
        ("small_aggregate_density_df.csv", "p_total", 60, "0.006737946999085469"),
        ("small_lossmodels_panjer_savetxt.txt", 1, 60, "6.737946999085551135e-03"),
    ],
)
def test_other_tools_files(name, column, rows, first):
    table = read_table(SAMPLES / name)
    assert (len(table), table[column][0].value, table.notes) == (rows, Decimal(first), ())
    assert {cell.kind for cell in table[column]} == {"number"}


def test_one_result_is_the_same_in_every_format():
    expected = [Decimal(row["pmf"]) for row in csv.DictReader(ACTUAR.read_text().split())]
    for name in (ACTUAR, "w3_actuar_default_csv2.csv", "w3_actuar_default.xlsx"):
        assert values(read_table(SAMPLES / name)["pmf"]) == expected
    array = SAMPLES / "w3_aggregate_agg_density.npy"
    assert numpy.array_equal(read_table(array)[1].to_numpy(), numpy.load(array))


@pytest.mark.parametrize(
    "text",
    [
        "amount,share\n1000,0.25\n2500,.75",
        'Amount, SHARE\n"1,000", 25%\n"$2,500.00", 3/4\n',
        "amount;share\n1.000;0,25\n2.500 €;75 %\n",
        "amount\tshare\n1 000\t0,25\n2\xa0500\t7,5E-01\n",
        "sep=;\namount;share\n1'000;0.25\n2'500;0.75\n",
        "Report 2024,,\nYear,2024,\n,,\n,amount,share\n,1000,0.25\n,,\n,2500,0.75\n,Total,1\nSource: ours,,\n",
        "# made by us\n# amount share\n1.000000e+03 2.5e-01\n\n# halfway\n2.5e+03 7.5e-01 # last\n",
        '"","amount","share"\n"1",1000,0.25\n"2",2500,0.75\n',
        '"amount" "share"\n"1" 1000 0.25\n"2" 2500 0.75\n',
        "amount\tshare\n1\t1000\t0.25\n2\t2500\t0.75\n",
        "> d\n  amount share\n1   1000  0.25\n2   2500  0.75\n",
        "  id amount\n1  7   1000\n2  8   2500\n  share\n1  0.25\n2  0.75\n",
        "   id  amount  \\\n0   7    1000\n1   8    2500\n\n   share\n0   0.25\n1   0.75\n\n[2 rows x 3 columns]\n",
        "##      amount share\n## [1,]   1000  0.25\n## [2,]   2500  0.75\n",
        "# A tibble: 2 × 2\n  amount share\n   <dbl> <dbl>\n1   1000  0.25\n2   2500  0.75\n",
        "| amount | share |\n|---|---|\n| 1000 | 0.25 |\n| 2500 | 0.75 |\n",
        "amount,share\nEUR,(of 1)\n1000,0.25\namount,share\n2500,0.75\n",
        'note,amount,share\n"a, b\nc",1000,0.25\nd;e,2500,0.75\n',
        "name,amount,share\nUnit 2 of 3,1000,0.25\nUnit 3 of 3,2500,0.75\n",
        "        id share\namount\n1000     7  0.25\n2500     8  0.75\n",
        "amount,share,,\n1000,0.25,,checked\n2500,0.75,,\n",
        "amount,share,\n1000,0.25,1\n2500,0.75,2\n",
        "Year,2024\namount,share\n1000,0.25\n2500,0.75\n",
        "amount share\n1000 0,25\n2500 0,75\n",
        '{"unit": "EUR", "amount": [1000.000, 2500], "share": ["0.25", "3/4"]}',
        '[{"amount": 1000, "share": 0.25},\n {"share": 0.75, "amount": 2.5e3}]',
    ],
)
def test_one_table_in_many_shapes(text):
    table = read_table(text.encode())
    assert (values(table["amount"]), values(table["share"])) == (AMOUNTS, SHARES)


@pytest.mark.parametrize(
    "text",
    [
        "0.05\n1.5\n12\n7\n",
        "0,05\n1,5\n12,0\n7,0\n",
        "claims\n0,05\n1,5\n12\n7",
        "> x\n[1]  0.05  1.50\n[3] 12.00  7.00\n",
        "array([ 0.05,  1.5 ,\n  12.  ,  7.  ])",
        "0.05,1.5,12,7",
        ",0\n0,0.05\n1,1.5\n2,12.0\n3,7.0\n",
    ],
)
def test_one_vector_in_many_shapes(text):
    [column] = read_table(text.encode()).columns
    assert values(column) == [Decimal("0.05"), Decimal("1.5"), 12, 7]


def test_cells_keep_digits_rows_and_gaps():
    column = read_table(b"title\n\nx,f\n0,1.2500e-400\n1,NA\n\n2,NaN\n3,-Inf\n4,\n5,1/3\n6,oops\n7,0")["f"]
    assert [cell.kind for cell in column][:7] == [
        "number",
        "missing",
        "nan",
        "inf",
        "missing",
        "number",
        "text",
    ]
    assert [cell.row for cell in column] == [4, 5, 7, 8, 9, 10, 11, 12]
    assert (column[0].value, column[0].digits) == (Fraction(125, 10**402), 5)
    assert (column[5].value, float(column[3])) == (Fraction(1, 3), -math.inf)


def test_names_that_stand_twice():
    table = read_table(b"x,x,f,F,g,g\n1,1,2,3,4,5\n")
    assert [table[key][0].value for key in ("X", "f", "F", 6)] == [1, 2, 3, 5]
    with pytest.raises(InputError, match="columns 5 and 6 are both named 'g'"):
        table["g"]


@pytest.mark.parametrize(
    ("text", "cause", "options", "first"),
    [
        ("a;b\n1.250;2\n", "row 2, column 'a'.*--decimal", {"decimal": "comma"}, 1250),
        ('a,b\n"1,250",2\n', "row 2, column 'a'.*--decimal", {"decimal": ","}, Decimal("1.25")),
        ("1,5\n2,7\n", "row 1.*--separator none", {"separator": "none"}, Decimal("1.5")),
        ("1 500\n2 700\n", "row 1.*--separator space", {"separator": "space"}, 1),
        ("0\n0.25\n0.75\n", "row 1.*--header", {"header": 1}, Decimal("0.25")),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(text, cause, options, first):
    with pytest.raises(InputError, match=cause):
        read_table(text.encode())[1][0]
    assert read_table(text.encode(), **options)[1][0].value == first


def test_arrays_and_workbooks():
    rows = [(1000, 0.25), (2500, 0.75)]
    records = numpy.array(rows, dtype=[("amount", "i4"), ("share", "f4")])
    book = workbook(
        Notes=[["no numbers"]], Data=[["Title"], [], [None, "amount", "share"], *[(None, *r) for r in rows]]
    )
    for data in (saved(numpy.asfortranarray(rows)), saved(records), book):
        assert list(map(values, read_table(data).columns)) == [AMOUNTS, SHARES]
    assert read_table(book)["share"][0].row == 4
    assert values(read_table(workbook(A=[["x"], [1.125]], B=[[2]]), sheet="a")["x"]) == [Decimal("1.125")]


def zipped(name, content):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "empty"),
        (b'{"x": [1, 2', "JSON is damaged or cut short at line 1"),
        (b'{"x": [1, 2], "p": [1]}', "'x' has 2 entries, and 'p' has 1"),
        (b'{"x": ' + b"[" * 10**5, "nested too deeply"),
        (b"amount,share\n", "no rows of numbers"),
        (b"amount,share\n1,000,0.25\n2,500,0.75\n", "row 2 has 3 fields"),
        (b'a,b\n1,"2\n3,4\n', "row 2 opens a quotation mark"),
        (b"[1] 1 2\n[5] 3 4\n", r"row 2 starts at \[5\] where \[3\]"),
        (b'[1] 1 2\n [ reached getOption("max.print") -- omitted 9 entries ]', "leaves values out"),
        (b"     x\n0  1.0\n..  ...\n99 2.0\n", "row 3 .* leaves values out"),
        (saved(numpy.array([{}]), allow_pickle=True), "pickled"),
        (saved(numpy.zeros((2, 2, 2))), "shape"),
        (saved(numpy.zeros(2, complex)), "not real numbers"),
        (saved(numpy.zeros(99))[:200], "cut short"),
        (workbook(A=[[1]], B=[[2]]), "several sheets.*--sheet"),
        (workbook(A=[[1]])[:900], "damaged"),
        (zipped("content.xml", ""), "not xlsx"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old .xls"),
        (b"\n" * (limits.MAX_ROWS + 1), "limit of 1,100,000 rows"),
        ((b"1;" * 1001 + b"\n") * 2, "limit of 1,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, cause):
    with pytest.raises(InputError, match=cause):
        read_table(data)


@given(
    st.lists(
        st.lists(st.decimals(-(10**7), 10**7, places=2), min_size=2, max_size=2), min_size=1, max_size=6
    ),
    st.sampled_from([",", ";", "\t", "|"]),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["", "Claims of 2024\n\n", "# a, b; c\n"]),
)
def test_what_a_spreadsheet_writes_reads_back(rows, separator, comma, grouped, title):
    marks = str.maketrans(",.", ".,") if comma else {}
    texts = [[format(value, ",f" if grouped else "f").translate(marks) for value in row] for row in rows]
    csv.writer(stream := io.StringIO(), delimiter=separator).writerows([["a", "b"], *texts])
    table = read_table((title + stream.getvalue()).encode())
    assert [list(row) for row in zip(values(table["a"]), values(table["b"]), strict=True)] == rows


@settings(max_examples=max(300, settings().max_examples))
@given(
    st.lists(st.sampled_from([*'01,;.\t "#%-e\\|[]\n\n\n', "[1] ", "x", "NA", "250", "Total"]), max_size=25)
)
def test_any_text_is_a_table_or_an_input_error(pieces):
    with suppress(InputError):
        table = read_table("".join(pieces).encode())
        assert {len(list(column)) for column in table.columns} == {len(table)}
