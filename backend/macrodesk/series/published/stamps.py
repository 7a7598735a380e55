"""What one label says of a period. Its column settles whatever it leaves open."""

import re
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from macrodesk.series.published import words

StampKind = Literal[
    "year",
    "half",
    "quarter",
    "month",
    "day",
    "to_date",  # From January to the month `part`.
    "numbered",  # A quarter or a month, as in 1999(3).
    "unordered",  # `part` and `day` are the first and second numbers of 01/02/2003.
]


class Stamp(NamedTuple):
    """`year` is 0 where it is given elsewhere. `style` is how a doubtful label is written, and
    `remark` what the user should check."""

    kind: StampKind
    year: int = 0
    part: int = 0
    day: int = 0
    style: str = ""
    remark: str = ""


HIJRI_YEARS = range(1280, 1480)
_SHORT_YEAR = "has a year of two digits, read as {}"
_RAISED = re.compile(r"[⁰¹²³⁴-⁹⁽⁾ᵃ-ᵛʳ]+\)?")
_REMARK = re.compile(r"\([^()0-9]*\)$|[*†‡]+\)?$")
_TIME = re.compile(
    r"(?:[ t]+)([0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?)( ?[ap]m)?"
    r" ?(?:z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)?$"
)
_DATE = re.compile(r"([0-9]{1,4})([-./_ ]) ?([0-9]{1,2})\2 ?([0-9]{1,4})\.?")
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_PUNCTUATION = re.compile(r"[-\w\s.,:/'’()\[\]]+")
_ROMAN_LOOKALIKES = str.maketrans("іх", "ix")


def is_year(number: float) -> bool:
    return number in HIJRI_YEARS or 1600 <= number <= 2200


def stamp_of_date(day: date) -> Stamp:
    return Stamp("day", day.year, day.month, day.day)


@lru_cache(maxsize=100_000)
def read_stamp(label: str) -> Stamp | None:
    label = " ".join(label[:200].split())
    if len(label) > 48:
        return None
    code, _, name = label.partition(": ")
    # SDMX may repeat a period as its own name.
    label = code if code == name else label
    text = _REMARK.sub("", words.fold(_RAISED.sub("", label)).strip()).strip()
    if "(" not in text:
        text = re.sub(r"(?: ?[0-9]\)[,;]?)+$| [0-9]/$", "", text)
    remark = ""
    if (time := _TIME.search(text)) and len(_TOKEN.findall(text[: time.start()])) >= 3:
        text = text[: time.start()]
        if time[1].strip("0:.") and (time[1].strip("0:"), time[2]) != ("12", " am"):
            remark = "has a time of day, which was dropped without any change of time zone"
    if not _PUNCTUATION.fullmatch(text):
        return None
    stamp = _numeric_date(re.sub(r" ?г(ода)?\.?$|^на ", "", text)) or _worded(text)
    return stamp._replace(remark=remark) if stamp and remark else stamp


def _numeric_date(text: str) -> Stamp | None:
    found = _DATE.fullmatch(text)
    if found is None:
        return None
    first, second, third = int(found[1]), int(found[3]), int(found[4])
    if len(found[1]) == 4 and is_year(first) and len(found[4]) <= 2:
        return Stamp("day", first, second, third)
    if len(found[1]) > 2 or not 1 <= min(first, second) <= 12 or max(first, second) > 31:
        return None
    if len(found[4]) == 4 and is_year(third):
        return Stamp("unordered", third, first, second, found[2])
    if len(found[4]) == 2:
        return in_short_year(Stamp("unordered", 0, first, second, found[2]), third)
    return None


def in_short_year(stamp: Stamp, digits: int, hijri: bool = False) -> Stamp:
    year = (1300 if hijri else 1900) + digits + 100 * (digits < (30 if hijri else 40))
    return stamp._replace(year=year, remark=_SHORT_YEAR.format(year))


class _Parts(NamedTuple):
    years: list[int]
    numbers: list[str]
    months: list[int]
    others: set[str]
    hijri: bool


def _worded(text: str) -> Stamp | None:
    parts = _parts_of(text.replace("سه ماهه", "فصل").replace("سهماهه", "فصل"))
    if parts is None:
        return None
    if len(parts.years) == 2 and parts.years[1] == parts.years[0] + 1 and not any(parts[1:4]):
        return Stamp("year", parts.years[0], remark="spans two years, and is put in the first")
    if len(parts.years) > 1:
        return None
    stamp = _of_months(parts, text) if parts.months else _of_numbers(parts, text)
    if stamp and parts.hijri:
        return stamp._replace(style="hijri") if stamp.year in (0, *HIJRI_YEARS) else None
    return stamp


def _parts_of(text: str) -> _Parts | None:
    parts, hijri = _Parts([], [], [], set(), False), False
    for token in _TOKEN.findall(re.sub(r"\b([qr])(i{1,3}|iv)\b", r"\1 \2", text)):
        roman = words.ROMAN.get(token.translate(_ROMAN_LOOKALIKES))
        if token.isdigit():
            if len(token) == 4 and is_year(int(token)):
                parts.years.append(int(token))
            elif len(token) <= 2:
                parts.numbers.append(token)
            else:
                return None
        elif number := roman or words.ORDINALS.get(token):
            parts.numbers.append(str(number))
            parts.others.add("roman")
        elif month := words.MONTHS.get(token) or words.HIJRI_MONTHS.get(token):
            parts.months.append(month)
            hijri |= token not in words.MONTHS
        elif season := words.HIJRI_SEASONS.get(token):
            parts.months.extend((3 * season - 2, 3 * season))
            hijri = True
        elif meaning := _MEANINGS.get(token):
            parts.others.add(meaning)
        elif token not in words.FILLERS:
            return None
    # Bilingual labels say everything twice.
    years, months = (list(dict.fromkeys(each)) for each in (parts.years, parts.months))
    return parts._replace(years=years, months=months, hijri=hijri)


_MEANINGS = {
    word: meaning
    for meaning, known in (
        ("year", words.YEAR),
        ("half", words.HALF),
        ("quarter", words.QUARTER),
        ("month", words.MONTH),
        ("to_date", words.MONTHS_TO_DATE),
        ("week", ("w",)),
    )
    for word in known
}


def _of_months(parts: _Parts, text: str) -> Stamp | None:
    year, numbers = sum(parts.years), [int(number) for number in parts.numbers]
    first, last = parts.months[0], parts.months[-1]
    if len(parts.months) == 1:
        stamp = Stamp("month", year, first, style="named")
    elif last - first == 2 and last % 3 == 0:
        stamp = Stamp("quarter", year, last // 3)
        numbers = [] if numbers == [stamp.part] and "quarter" in parts.others else numbers
    elif first == 1 or (first, last) == (7, 12):
        stamp = Stamp("to_date", year, last) if first == 1 else Stamp("half", year, 2)
    else:
        return None
    # '14 January' is a day, and '14-Jan' is how a spreadsheet shows January 2014.
    is_day_alone = len(numbers) == 1 and re.match(r"(на |on )?[0-3]?[0-9]\.? ", text)
    if not year and numbers and len(parts.numbers[-1]) == 2 and not is_day_alone:
        stamp = in_short_year(stamp, numbers.pop(), parts.hijri)
    if not numbers:
        return stamp
    is_day = stamp.kind == "month" and len(numbers) == 1 and 1 <= numbers[0] <= 31
    return stamp._replace(kind="day", day=numbers[0]) if is_day else None


def _of_numbers(parts: _Parts, text: str) -> Stamp | None:
    year, numbers = sum(parts.years), list(parts.numbers)
    units = parts.others - {"year", "roman"}
    if len(numbers) == 2 and numbers[0] == numbers[1] and len(numbers[0]) == 1:
        numbers.pop()
    if not numbers:
        # 'r' is a quarter in Azerbaijani, and 'revised' after a year alone.
        is_revised = units == {"quarter"} and text.endswith("r") and len(text) <= 6
        return Stamp("year", year) if year and (not units or is_revised) else None
    short = None
    if len(numbers) == 2 and not year and (units or "roman" in parts.others):
        short = numbers.pop(0 if len(numbers[0]) == 2 else 1)
    if len(numbers) > 1 or len(units) > 1 or len(short or "00") != 2:
        return None
    stamp = _numbered(year, numbers[0], min(units, default=""), text, "roman" in parts.others)
    return in_short_year(stamp, int(short)) if stamp and short else stamp


def _numbered(year: int, digits: str, unit: str, text: str, roman: bool) -> Stamp | None:
    part = int(digits)
    if unit == "week":
        try:
            return stamp_of_date(date.fromisocalendar(year, part, 1))
        except ValueError:
            return None
    if unit == "month" and part == 13:
        return Stamp("year", year)
    if not unit and len(digits) == 2 and part == (year + 1) % 100 and not 1 <= part <= 12:
        return Stamp("year", year, remark="spans two years, and is put in the first")
    if not 1 <= part <= {"quarter": 4, "half": 2}.get(unit, 12):
        return None
    if unit == "quarter" or unit == "half":
        return Stamp("quarter" if unit == "quarter" else "half", year, part)
    if unit == "to_date" or (unit and re.match(r"[0-9]{1,2} ?(m|м|мес|ay)\b", text)):
        return Stamp("to_date", year, part)
    if unit:
        return Stamp("month", year, part, style="lettered" if len(digits) == 1 else "")
    style = "roman" if roman else "bracket" if "(" in text else "padded" * (len(digits) == 2)
    return Stamp("numbered", year, part, style=style)
