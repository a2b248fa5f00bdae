"""Words that label a summary row or head a column of ids. They are evidence only: arithmetic decides."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_WORDS = {
    "sum": """total totals subtotal subtotals sum sums σ ∑ totaal subtotaal eindtotaal totale totali subtotale totaux
        totales totalt totais somme somma suma soma som summa summe gesamt gesamtsumme zwischensumme insgesamt ergebnis
        gesamtergebnis teilergebnis delsumma totalsumma ialt yhteensä summaa kokku kopā viso razem ogółem łącznie celkem
        součet spolu súčet összesen összeg végösszeg ukupno skupaj toplam jumlah tổng σύνολο άθροισμα итого итог всего
        сумма разом всього усього общо укупно סהכ المجموع مجموع الإجمالي جمع कुल योग รวม
        合計 合计 小計 小计 総計 总计 總計 集計 汇总 総額 总和 計 합계 소계 총계""",
    "mean": """mean average avg ø ⌀ mittelwert mittel durchschnitt moyenne media média promedio gemiddelde gemiddeld
        medel medelvärde genomsnitt gennemsnit gjennomsnitt keskiarvo średnia průměr priemer átlag medie prosjek
        ortalama rata μέσος среднее средняя середнє ממוצע متوسط المتوسط औसत 平均 평균""",
    "count": """count n anzahl nombre nb recuento cuenta conteggio contagem aantal antal antall lukumäärä liczba počet
        darab adet количество кількість 件数 個数 计数 數量 数量 개수 건수""",
    "maximum": """max maximum maks maksimum maksimi máximo máx massimo largest highest größter höchstwert макс максимум
        最大 최대 최댓값""",
    "minimum": "min minimum minimi mínimo mín minimo smallest lowest kleinster мин минимум 最小 최소 최솟값",
    "median": "median médiane mediana mediaan mediaani медиана 中央値 中位数",
    "deviation": "sd std stdev stddev deviation standardabweichung stabw écart desviación 標準偏差 标准差",
}
_QUALIFIERS = """grand sub sous général general generale geral genel ara i iš of all overall the standard dev type value
    claims amount loss policies rows records общий промежуточный 值 値"""
_HOMONYMS = {"max", "maks", "min", "media", "som", "soma", "mittel", "medel", "rata", "sd", "std", "n", "nb"}
"""Also the names of people, sectors or classes."""
_ID_NAME = re.compile(
    r"(.* )?(id|no|nr|num|ref|reference|key|serial|year|month|date|age|code|index|row|policy|#|№|nº|n°"
    r"|nummer|numéro|número|numero|jahr|datum|année|año|номер|番号|编号"
    r"|(policy|claim|contract|serial|row|line|loan|event|account|reference) ?(number|id|no))"
    r"|\w+(nummer|nr)|unnamed: 0"
)


def _tokens(text: str) -> list[str]:
    """The words of a text, without regard to case and accents."""
    plain = unicodedata.normalize("NFKD", text.casefold().replace('"', "").replace("״", ""))
    return re.findall(
        r"[^\W\d_]+|[∑⌀]", "".join(c for c in plain if not unicodedata.category(c).startswith("M"))
    )


_STATISTIC = {token: name for name, words in _WORDS.items() for token in _tokens(words)} | {"alt": "sum"}
_IDLE = set(_tokens(_QUALIFIERS)) - {"loss"}  # a total loss is a kind of claim
_UNSPACED = [word for word in _STATISTIC if len(word) > 1 and word >= "\u0e00" and word.isalpha()]


class Wording(NamedTuple):
    """The statistics that a label names, and whether it can mean nothing else."""

    statistics: frozenset[str]
    bare: bool


@lru_cache(maxsize=1 << 16)
def wording(label: str) -> Wording | None:
    """What a label says of a statistic, if anything.

    >>> wording("Grand Total:"), wording("Feuer Summe").bare, wording("Totalisator")
    (Wording(statistics=frozenset({'sum'}), bare=True), False, None)
    """
    found, bare = set(), not re.search(r"[^\W\d_][0-9]", label)
    for token in re.findall("[a-z]+", label[:200].lower()) if label.isascii() else _tokens(label[:200]):
        if (
            token in _STATISTIC
            and (len(token) > 1 or len(label) < 3)
            and (token != "alt" or "i alt" in label.lower())
        ):
            found.add(_STATISTIC[token])
            bare &= token not in _HOMONYMS
        elif token not in _IDLE:
            bare = False
            if not token.isascii():
                found |= {_STATISTIC[word] for word in _UNSPACED if word in token}
    return Wording(frozenset(found), bare) if found else None


def is_id_name(name: str) -> bool:
    """Whether a column's name marks its numbers as labels, as `id`, `Policy no.` and `year` do."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return bool(_ID_NAME.fullmatch(re.sub(r"[\s_.-]+", " ", spaced.casefold()).strip()))
