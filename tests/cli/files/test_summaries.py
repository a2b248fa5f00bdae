"""Summary rows are skipped with a note, and honest rows are kept. In each table `*` marks the rows to skip."""

import io
import re
import zipfile

import openpyxl
import pytest

from truetail.cli.files import read_table
from truetail.exact import InputError

CLAIMS = "line,amount/Fire,1000/Water,2500/Fire,500/Theft,10000"
NUMBERED = "id,amount/1,1000/2,2500/3,500/4,10000"
POLICIES = "group,amount,q,policies/Young,10000,0.001,1200/Middle,25000,0.004,450/Senior,5000,0.02,300"
TOTALS = [
    "Total",
    "TOTAL:",
    "Summe",
    "Gesamtergebnis",
    "Total général",
    "Итого",
    "合計",
    "Σύνολο",
    "Yhteensä",
]
TOTALS += [
    "Genel Toplam",
    "Razem",
    "I alt",
    "المجموع",
    'סה"כ',
    "합계",
    "Összesen",
    "Total claims 2024",
    "Sum of losses",
]

SUMMARIES = [
    *(f"{CLAIMS}/*{word},14000" for word in TOTALS),
    f"{CLAIMS}/*Mittelwert,3500/*Anzahl,4/*Min,500/*Max,10000/*Median,1750/*Std dev,4415.88",
    f"{CLAIMS}/*Jumla,14000/*Wastani,3500/*Upeo,10000",
    f"{CLAIMS}/*Wastani,3500/*Total,14000",
    f"{CLAIMS}/*Max,10000",
    f"{CLAIMS}/*Max,10000/*Jumla,14000",
    f"{CLAIMS}/*Average claim,3500",
    "line,amount/Fire,1000/Water,2500/Fire,500/*Fire total,1500/*Water total,2500",
    f"{CLAIMS}/*Total,14000/*Average,3500/*Total,31500",
    "amount/1000//2500/500/10000//*14000",
    "amount/1000/500/*1500/2500/10000/*12500/*14000",
    ",amount/0,1000/1,2500/2,500/3,10000/*count,4/*mean,3500/*min,500/*25%,875/*50%,1750/*75%,4375/*max,10000",
    f"{CLAIMS}/*Total,14000/*90th percentile,7750",
    "Policy no,amount,q/48211,100,0.1/10377,200,0.3/77120,400,0.2/*3,700,",
    f"{CLAIMS}/*,14000",
    f"{CLAIMS}/*,3500",
    f"{CLAIMS}//*Jumla,14000",
    f"{CLAIMS}/*Total,99000",
    f"{CLAIMS}/*Total,14000/*Source: ours,",
    f"{CLAIMS}//*Summary,/*Total,14000/*Mean,3500",
    f"{CLAIMS}/*Fire total,1500/*Water total,2500/*Theft total,10000/*Total,14000",
    f"{NUMBERED}/*Jumla,14000",
    f"{NUMBERED}/*,14000/*,3500/*,4",
    f"{NUMBERED}/*10,14000",
    "id,amount/P-1,1000/P-2,2500/P-3,500/*Jumla,4000",
    "id,amount/Claim 1,1000/Claim 2,2500/*Total 2024,3500",
    "date,amount/2024-01-05,1000/2024-02-11,2500/2024-02-11,500/*Jumla,4000",
    "amount,line/1000,Fire/2500,Water/*3500,Total",
    "amount,note/1000,/2500,/500,/*4000,jumla",
    "amount/1000/2500/500//*4000",
    "amount/1000/2500/500/-----/*4000",
    "amount/1000/2500/500/10000/*14000/*3500",
    "amount/1250.40/310.00/8900.75/*10461.15",
    "amount/100/200/500/100/300/200/700/400/*2500",
    "line,amount/*Total,4000/Fire,1000/Water,2500/Theft,500",
    "id,amount/*,4000/1,1000/2,2500/3,500",
    "line,amount/Fire,1000/Fire,500/*Fire jumla,1500/Water,2500/*Water jumla,2500/*Jumla,4000",
    "line,amount/A1,1000/A2,500/*Subtotal,1500/B1,2500/B2,700/*Subtotal,3200/*Total,4700",
    "line,amount/Ann,1000/Bob,500/*Jumla,1500/Cy,2500/Di,700/*Jumla,3200",
    "line,id,amount/Fire,1,1000/Fire,2,500/*Fire,,1500/Water,3,2500/Water,4,700/*Water,,3200/*,,4700",
    "line,amount/*Fire,1500/C1,1000/C2,500/*Water,3200/C3,2500/C4,700/*Grand Total,4700",
    "year,line,amount/2023,Fire,1000/2023,Water,500/*2023,Total,1500/2024,Fire,200/2024,Water,700/*2024,Total,900",
    "a,b,amount/N,x,1/N,x,2/*N,x total,3/N,y,4/N,y,5/*N,y total,9/*N total,,12/S,x,7/S,x,8/*S,x total,15/*Total,,27",
    "amount/1000/500//*1500//2500/700//*3200",
    "line,amount/Fire,33.33/Water,33.33/Theft,33.33/*,100.00",
    '"","line","amount"/"1","Fire",1000/"2","Water",2500/*"3","Total",3500',
    ",amount/0,1000/1,2500/2,500/*Jumla,4000",
    "line;amount/Feuer;1.000,50/Wasser;2.500,25/*Summe;3.500,75 €",
    "line amount/Fire 1000/Water 2500/*Grand Total 3500",
    f"{POLICIES}/*,40000,0.025,1950",
    f"{POLICIES}/*Jumla,40000,0.025,1950",
    f"{POLICIES}/*Jumla,,,1950",
    f"{POLICIES}/*,40000,0.0046,1950",
    f"{POLICIES}/*Total,24750000,0.0046,1950",
    f"{POLICIES}/*Average,13333.33,0.0083,650",
    "amount,q,policies/10000,0.001,1200/25000,0.004,450/5000,0.02,300/*40000,0.025,1950",
    "amount,probability/100,0.25/300,0.75/*,1",
    "amount,probability/100,0.25/300,0.5/700,0.25/*1100,1",
    "amount,probability/100,25%/300,75%/*Total,100%/*Mean,250",
    "claims,frequency/0,90/1,9/2,1/*Jumla,100",
]
DOUBTS = [
    f"{CLAIMS}/Storm,14000",
    "amount/1000/2500/500/4000",
    "amount/1000/2500/1000/1500",
    "amount/4000/1000/2500/500",
    "amount/1000/500/1500/2500/700/3200",
    "amount/1/1/2/4/8/16/32/64/128/256/512/1024/2048",
    "amount,probability/1,0.1/2,0.2/3,0.3",
    "id,kind,amount/1,Partial,100/2,Partial,200/3,Total,300",
    "name,amount/Ann Lee,100/Bob Ray,900/Max Born,900",
    "sector,amount,q/Media,400,0.02/Motor,300,0.03/Max,400,0.03",
    "line,amount/,200/,300/Storm,500/Water,600/,800",
    "line,amount/Motor,100/Fire,200/,300/Motor,300/Fire,500",
    "amount/300/400/200/300/900",
    "name,amount/Ann,100/Bob,900/Max,900/Cy,350",
    "sector,amount/Retail,1000/Energy,1000/Media,1000",
    f"{CLAIMS}/*Total,14000/Reserve,7750",
    "line,amount/Fire,1000/Total,777/Water,500/Theft,20",
    '"","amount"/"1",1250.40/"2",310.00/"3",8900.75/"4",10461.15',
]
HONEST = [
    f"{NUMBERED}/5,14000",
    f"{NUMBERED}//5,14000",
    f"{CLAIMS}/Water,14000",
    f"{CLAIMS}/Storm,10000",
    f"{CLAIMS}/,700",
    f"{CLAIMS}//Storm,700",
    "id,amount/P001,1250.40/P002,310.00/P003,8900.75/P004,10461.15",
    "Policy no,amount/48211,100/10377,200/77120,400/31004,700",
    "Laufend,amount/1,1250.40/2,310.00/3,8900.75/4,10461.15",
    "group,amount,q,policies/A,10,0.01,5/B,20,0.03,7/C,50,0.02,9/D,80,0.06,21",
    "date,amount/2024-01-05,1000/2024-02-11,2500/2024-03-01,3500",
    "year,amount/2021,100/2022,200/2023,300",
    "id,name,amount/1,Shell,100/2,BP,200/3,Total Energies,300",
    "id,name,amount/1,Ann,100/2,Bob,200/3,Max,150",
    "id,amount,note/1,100,/2,200,/3,300,large",
    "id,amount,note/1,100,paid/2,200,paid/3,300,",
    "line,amount,note/Fire,100,/Water,200,/Fire,300,large",
    "name,amount/Total Energies,500/Mean Street Ltd,300/Summit Re,450",
    "kind,amount/Total loss,5000/Partial,100/Total loss,7000/Partial,300/Total loss,900",
    "line,amount/Fire,100/,200/,300/Water,500/,40",
    "name,amount/Storm,1000/Water,800/Som,100",
    "smoker,amount/Y,100/N,250/Y,70/N,900",
    "line,amount/Fire:,100/Water:,250/Theft:,70",
    "amount,probability/100,0.25/200,0.25/300,0.5",
    "amount,probability/1,0.1/2,0.2/4,0.2/7,0.5",
    "amount,frequency/100,5/200,3/300,1",
    "amount,probability/1000,0.01/1000,0.01/1000,0.01",
    "amount/500/500/500/500",
    "amount/100//200//400//800",
    "claims,frequency/0,2/1,1/2,1",
    "claims,frequency/0,1/1,2/2,4/3,7",
    "x,cdf/0,0.2/1,0.3/2,0.5/3,1",
    "x,cdf/0,0.5/500,1/1000,1/1500,1",
    "x,pmf/0,0.1/1,0.2/2,NA/3,0.3",
    "pmf/0.125/0.125/0.25/0.5",
    "pmf/" + "/".join(str(0.5**k) for k in range(1, 60)),
]


def read(table, **options):
    """The table, and the rows that it should have."""
    lines = table.split("/")
    rows = [n for n, line in enumerate(lines, 1) if n > 1 and line.strip("-") and not line.startswith("*")]
    return read_table("\n".join(line.lstrip("*") for line in lines).encode(), **options), rows


def rows_of(table):
    return [cell.row for cell in table.columns[-1]]


@pytest.mark.parametrize("text", SUMMARIES)
def test_a_summary_is_skipped_with_a_note(text):
    table, rows = read(text)
    marked = [n for n, line in enumerate(text.split("/"), 1) if line.startswith("*")]
    assert (rows_of(table), [skip.row for skip in table.skipped]) == (rows, marked)
    assert "skipped" in table.notes[0]
    assert not any("read as data" in note for note in table.notes)


@pytest.mark.parametrize("text", DOUBTS)
def test_a_doubtful_row_is_kept_and_named_with_the_option_that_settles_it(text):
    table, rows = read(text)
    assert rows_of(table) == rows
    assert "--summary-rows skip" in table.notes[-1]
    assert len(read(text, summary_rows="skip")[0]) < len(rows)
    assert read(text, summary_rows="keep")[0].notes == ()


@pytest.mark.parametrize("text", HONEST)
def test_an_honest_table_is_read_whole_and_in_silence(text):
    table, rows = read(text)
    assert (rows_of(table), table.notes) == (rows, ())


def test_every_row_can_be_kept():
    assert len(read(f"{CLAIMS}/*Total,14000", summary_rows="keep")[0]) == 5
    with pytest.raises(InputError, match="keep or skip"):
        read(CLAIMS, summary_rows="drop")


def test_many_subtotals_get_few_notes_and_are_all_listed():
    groups = "".join(f"/G{k},{k + 1}/G{k},{2 * k + 5}/*G{k} total,{3 * k + 6}" for k in range(300))
    table, rows = read(f"line,amount{groups}")
    assert (rows_of(table), len(table.skipped), len(table.notes)) == (rows, 300, 6)


def workbook(rows, stored=None):
    """`stored` is the value that every formula is given, as by a program that calculates or pretends to."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    if stored is None:
        return stream.getvalue()

    with zipfile.ZipFile(stream) as old, zipfile.ZipFile(changed := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>%d</v>" % stored, old.read(name)))
    return changed.getvalue()


@pytest.mark.parametrize(
    ("rows", "stored", "cell"),
    [
        ([["amount"], [100], ["=A2*2"], [300]], None, "A3"),
        ([["amount"], ["=1+1"], [100]], None, "A2"),
        ([["amount"], [100], [200], ["=A2*7"]], None, "A4"),
        ([["amount"], ["=1+1"], ["=2+2"]], None, "A2"),
        ([["line", "amount"], ["Fire", 100], ["Water", "=B2*2"]], None, "B3"),
        ([["year", "amount"], [2023, "=A2*2"], [2024, "=A3*2"]], None, "B2"),
        ([["amount"], [100], ["=A2*2"], [300]], 0, "A3"),
    ],
)
def test_a_formula_with_no_stored_value_is_refused_by_name(rows, stored, cell):
    with pytest.raises(InputError, match=f"cell {cell} holds the formula '=.*no stored value"):
        list(read_table(workbook(rows, stored))["amount"])


@pytest.mark.parametrize(
    ("rows", "stored", "amounts"),
    [
        ([["amount"], [100], [300], ["=A2*7"]], 700, [100, 300, 700]),
        ([["amount"], [100], [300], ["=SUM(A2:A3)"]], 400, [100, 300]),
        ([["line", "amount"], ["Fire", 100], ["Water", 300], ["Total", "=SUM(B2:B3)"]], None, [100, 300]),
        ([["=TODAY()"], ["amount", "taxed"], [100, "=A3*2"], [300, "=A4*2"]], None, [100, 300]),
    ],
)
def test_formulas_that_do_no_harm(rows, stored, amounts):
    assert [cell.value for cell in read_table(workbook(rows, stored))["amount"]] == amounts
