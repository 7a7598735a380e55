from datetime import date, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrodesk.errors import DataError
from macrodesk.series.periods import CODES, label_of, ordinal_of
from macrodesk.series.published.options import AmbiguityError
from tests.series.published.reading import read, seen, xlsx


def periods(labels, **options):
    rows = "".join(f"{label}\t{10 + i}.5\n" for i, label in enumerate(labels.split("|")))
    found = seen("\tgdp\n" + rows, **options)["gdp"].split()
    return " ".join(pair.split("=")[0] for pair in sorted(found, key=lambda p: p.split("=")[1]))


@pytest.mark.parametrize(
    "labels",
    [
        "2013Q4|2014Q1",
        "2013:Q4|2014:Q1",
        "2013:R4|2014:R1",
        "2013(4)|2014(1)",
        "2013:4|2014:1",
        "2013-Q4|2014-Q1",
        "Q4 2013|Q1 2014",
        "4Q2013|1Q2014",
        "4Q13|1Q14",
        "Q4'13|Q1'14",
        "13Q4|14Q1",
        "2013 IV|2014 I",
        "IV/2013|I/2014",
        "2013-IV|2014-I",
        "2013.4|2014.1",
        "2013.75|2014.00",
        "20134|20141",
        "2013K4|2014K1",
        "T4 2013|T1 2014",
        "2013 QIV|2014 QI",
        "4 квартал 2013г.|1 квартал 2014 года",
        "IV кв. 2013|І кв. 2014 г.",
        "четвертый квартал 2013|первый квартал 2014",
        "IV rüb 2013|I rüb 2014",
        "2013-cü ilin 4-cü rübü|2014-cü ilin 1-ci rübü",
        "2013 ж. 4 тоқсан|2014 ж. 1 тоқсан",
        "4th quarter 2013|1st Quarter 2014",
        "Oct-Dec 2013|Jan-Mar 2014",
        "2013Q4*|2014Q1 (p)",
        "2013Q4¹|2014Q1 2)",
        "2013-10-01|2014-01-01",
        "2013-11-15|2014-02-14",
        "31.12.2013|31.03.2014",
        "12/31/2013|3/31/2014",
        "31-Dec-13|31-Mar-14",
        "2013-12-31T00:00:00|2014-03-31 00:00",
        "20131231|20140331",
        "2013 Q4|Q1",
        "1392:3|1392:4",
        "۱۳۹۲:۳|۱۳۹۲:۴",
        "1392Q3|1392Q4",
        "پاییز ۱۳۹۲|زمستان ۱۳۹۲",
        "سه ماهه سوم 1392|سه‌ماهه چهارم 1392",
        "1392/09/30|1392/12/29",
    ],
)
def test_quarters(labels):
    assert periods(labels) == "2013Q4 2014Q1"


@pytest.mark.parametrize(
    "labels",
    [
        "2013-12|2014-01",
        "2013M12|2014M1",
        "2013:12|2014:01",
        "12/2013|1/2014",
        "201312|201401",
        "12.2013|01.2014",
        "2013.12|2014.01",
        "2013.917|2014.000",
        "Dec 2013|January 2014",
        "Dec-13|Jan-14",
        "2013 DEC|2014 JAN",
        "декабрь 2013|янв. 2014 г.",
        "Dekabr 2013|Yanvar 2014",
        "2013-cü il, dekabr|2014-cü il, yanvar",
        "31 декабря 2013 г.|31 января 2014 г.",
        "2013-12-15|2014-01-15",
        "December 1, 2013|Jan 1st 2014",
        "Aralık 2013|OCAK 2014",
        "Dezember 2013|Januar 2014",
        "желтоқсан 2013|қаңтар 2014",
        "2013 XII|2014 I",
        "1392-09|1392-10",
        "۱۳۹۲/۰۹|۱۳۹۲/۱۰",
        "آذر ۱۳۹۲|دی ۱۳۹۲",
        "Azar 1392|Dey 1392",
    ],
)
def test_months(labels):
    assert periods(labels) == "2013-12 2014-01"


@pytest.mark.parametrize(
    "labels",
    [
        "2013|2014",
        "2013.0|2014.0",
        "2013 г.|2014 год",
        "2013-cü il|2014-cü il",
        "2013*|2014p",
        "2013|20142)",
        "2013|20141",
        "2013|2014(1)",
        "2013 [YR2013]|2014 [YR2014]",
        "2013Y|2014Y",
        "2013/14|2014/15",
        "2013-2014|2014-2015",
        "2013-01-01|2014-01-01",
        "1.7.2013|1.7.2014",
        "1392|1393",
        "۱۳۹۲|۱۳۹۳",
        "سال 1392|سال 1393",
    ],
)
def test_years(labels):
    assert periods(labels) == "2013 2014"


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("2014-01-31|2014-02-03|2014-02-04", "2014-01-31 2014-02-03 2014-02-04"),
        ("1392/12/29|1393/01/01", "2014-03-20 2014-03-21"),
        ("41640|41671|41699", "2014-01 2014-02 2014-03"),
        ("41729|41820|41912", "2014Q1 2014Q2 2014Q3"),
        ("41641|41642|41645", "2014-01-02 2014-01-03 2014-01-06"),
        ("2014-01-17|2014-03-02|2014-08-25", "2014-01-17 2014-03-02 2014-08-25"),
        ("2014-02-28|2014-03-31|2014-04-30|2014-05-30", "2014-02 2014-03 2014-04 2014-05"),
        ("11/1/2013|12/1/2013|1/1/2014", "2013-11 2013-12 2014-01"),
        ("01/07/2013|01/10/2013|01/01/2014", "2013Q3 2013Q4 2014Q1"),
        ("Mar 2014|Jun 2014|Sep 2014|Dec 2014", "2014Q1 2014Q2 2014Q3 2014Q4"),
        ("18713|18714|18721", "1871Q3 1871Q4 1872Q1"),
        ("1990:03|1990:04|1991:01", "1990Q3 1990Q4 1991Q1"),
        ("11.19|12.19|01.20", "2019-11 2019-12 2020-01"),
        ("2014:3|2014:4|2014:5", "2014-03 2014-04 2014-05"),
        ("2009/10|2010/11|2011/12", "2009 2010 2011"),
        ("2014-03-21|2014-04-21|2014-05-22|2014-06-22", "2014-04 2014-05 2014-06 2014-07"),
    ],
)
def test_a_column_settles_what_its_labels_leave_open(labels, expected):
    assert periods(labels) == expected


def test_dates_that_a_spreadsheet_half_converted_are_swapped_back():
    book = xlsx(
        a=[["date", "y"], [date(2020, 11, 1), 1], [date(2020, 12, 1), 2], ["13/01/2020", 3]]
    )
    assert seen(book) == {"y": "2020-01-11=1 2020-01-12=2 2020-01-13=3"}
    assert "swapped back" in read(book).warnings[0]


def test_years_without_their_century_need_a_calendar():
    text = "Year,y\n99,1\n100,2"
    with pytest.raises(
        AmbiguityError, match=r"gregorian \(it is 1999\) or solar_hijri \(it is 1399"
    ):
        read(text)
    assert seen(text, calendar="solar_hijri") == {"y": "2020=1 2021=2"}
    assert seen(text, calendar="gregorian") == {"y": "1999=1 2000=2"}


def test_october_survives_a_spreadsheet():
    book = xlsx(a=[["month", "y"], [2005.09, 1], [2005.1, 2], [2005.11, 3]])
    assert seen(book) == {"y": "2005-09=1 2005-10=2 2005-11=3"}


@pytest.mark.parametrize(
    ("labels", "option", "answer", "expected"),
    [
        ("01/02/2014|01/03/2014", "date_order", "day_first", "2014-02 2014-03"),
        ("01/02/2014|01/03/2014", "date_order", "month_first", "2014-01-02 2014-01-03"),
        ("1/1/2014|1/2/2014|1/3/2014", "date_order", "day_first", "2014-01 2014-02 2014-03"),
        ("2013-03|2013-04|2014-01", "frequency", "quarterly", "2013Q3 2013Q4 2014Q1"),
    ],
)
def test_true_doubts_are_asked(labels, option, answer, expected):
    with pytest.raises(AmbiguityError, match=r"line [23]") as raised:
        periods(labels)
    assert answer in raised.value.choices
    assert raised.value.option == option
    assert periods(labels, **{option: answer}) == expected


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("13/01/2014|01/14/2014", "day first, but line 3.* month first"),
        ("2014-02-27|2014-02-30", "line 3, column 1: '2014-02-30' is not a date"),
        ("1436|1437", "may be a lunar year"),
        ("Feb 2020|Mar 2020|Arp 2020", "line 4 starts with 'Arp 2020'"),
        ("03/04/2020|04/05/2020|05/07/2020", "the day or the month first"),
        ("1392Q1|2014Q1", "different calendars"),
        ("2014Q5|2014Q1|2014Q2", "line 2 starts with '2014Q5'"),
        ("2014Q1|2014Q2|2014Q7", "line 4 starts with '2014Q7'"),
        ("2014Q1||2014Q3", "line 3 has values but no period"),
    ],
)
def test_impossible_periods_are_placed(labels, message):
    with pytest.raises(DataError, match=message):
        periods(labels)


@pytest.mark.parametrize(
    ("labels", "warning"),
    [
        ("Dec-13|Jan-14", "two digits, read as 2013"),
        ("2013-12-31T20:00:00Z|2014-01-31T20:00:00Z", "time of day"),
        ("2014-01-03|2014-01-10|2014-01-17", "weekly"),
        ("2014-01-01", "The one date"),
        ("2015:1|2015:2|2015:3", "If they are months"),
        ("2014Q1|2014Q2|2014H1", "Half-years"),
    ],
)
def test_weaker_guesses_are_warned_of(labels, warning):
    rows = "".join(f"{label},1\n" for label in labels.split("|"))
    assert warning in " ".join(read("date,y\n" + rows).warnings)


@given(st.dates(date(1700, 1, 1), date(2199, 1, 1)), st.sampled_from(list(CODES)))
def test_labels_and_ordinals_are_those_of_pandas(day, frequency):
    period = pd.Period(day, CODES[frequency])
    assert ordinal_of(day, frequency) == period.ordinal
    assert label_of(period.ordinal, frequency) == str(period)


@given(
    st.dates(date(1950, 1, 1), date(2030, 1, 1)),
    st.sampled_from(["Y", "Q", "M", "D"]),
    st.sampled_from([0, 0.5, 1]),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%d %B %Y", "serial"]),
    st.booleans(),
)
def test_dates_anywhere_in_a_period_give_that_period(day, code, where, form, newest_first):
    index = pd.period_range(day, periods=40, freq=code)[:: -1 if newest_first else 1]
    days = [p.start_time + timedelta(int(where * (p.end_time - p.start_time).days)) for p in index]
    serials = (str((each - pd.Timestamp("1899-12-30")).days) for each in days)
    labels = serials if form == "serial" else (each.strftime(form) for each in days)
    order = {"%m/%d/%Y": "month_first", "%d/%m/%Y": "day_first"}.get(form) if code == "Y" else None
    assert periods("|".join(labels), date_order=order) == " ".join(map(str, index))
