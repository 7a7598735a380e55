import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrodesk.country.proposal import propose
from macrodesk.country.recipes import levels_of
from macrodesk.errors import DataError
from macrodesk.series.conversions import chain, extend, link
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.series import Series
from tests.country.economy import by_quarter, tables

QUARTERS, (GDP, MONTHLY) = by_quarter(), tables()
ROLES = ["real_gdp", "cpi", "brent", "exchange_rate", "policy_rate"]
HEADINGS = {
    "English": "GDP at constant prices|Consumer price index"
    "|Oil price, $/bbl|Tenge per US dollar|Key rate",
    "Russian": "ВВП в постоянных ценах|Индекс потребительских цен"
    "|Цена нефти|Курс доллара США|Базовая ставка",
    "Azerbaijani": "Real ÜDM|İstehlak qiymətləri indeksi"
    "|Neftin qiyməti|ABŞ dollarının məzənnəsi|Uçot dərəcəsi",
    "Persian": "تولید ناخالص داخلی به قیمت ثابت|شاخص قیمت مصرف‌کننده"
    "|قیمت نفت|نرخ ارز|نرخ سود سیاستی",
    "Arabic": "الناتج المحلي الإجمالي الحقيقي|الرقم القياسي لأسعار المستهلك"
    "|سعر النفط|سعر الصرف|سعر إعادة الشراء",
    "Spanish": "PIB real|Índice de precios al consumidor"
    "|Precio del petróleo|Tipo de cambio|Tasa de política monetaria",
    "French": "PIB en volume|Indice des prix à la consommation"
    "|Cours du pétrole|Taux de change|Taux directeur",
}


def proposed(*frames, **settled):
    return propose({str(n): Databank.of(f).dataset(OWN) for n, f in enumerate(frames)}, **settled)


def entries(proposal):
    return {each.entry.role: each.entry for each in proposal.candidates if each.entry}


@pytest.mark.parametrize("language", HEADINGS)
def test_roles_are_read_from_headings(language):
    names = dict(zip(ROLES, HEADINGS[language].split("|"), strict=True))
    found = proposed(QUARTERS.rename(columns=names))
    assert {role: each.series for role, each in entries(found).items()} == names
    assert {each.form for each in entries(found).values()} == {"level"}
    assert (found.questions, found.regime) == ([], "float")


CPI = MONTHLY.cpi.dropna()
DECEMBERS = CPI[CPI.index.month == 12].rename(lambda month: month.year + 1)
FORMS = [
    ("CPI", 100 * CPI.pct_change(), "change_on_period"),
    ("ИПЦ к предыдущему месяцу", 100 * CPI / CPI.shift(), "change_on_period"),
    ("Inflation", 100 * CPI.pct_change(12), "change_on_year"),
    ("IPC, variación interanual", 100 * CPI.pct_change(12), "change_on_year"),
    ("CPI", 100 * CPI / DECEMBERS.reindex(CPI.index.year).values, "change_since_december"),
    ("Real GDP", GDP.real_gdp.groupby(GDP.index.year).cumsum(), "year_to_date"),
    ("GDP growth, y/y", 100 * GDP.real_gdp.pct_change(4), "change_on_year"),
]


@pytest.mark.parametrize(("heading", "values", "form"), FORMS, ids=[each[2] for each in FORMS])
def test_each_form_is_recognised_and_gives_back_the_yearly_changes(heading, values, form):
    true, year = (CPI, 12) if values.index.freqstr == "M" else (GDP.real_gdp, 4)
    frame = values.dropna().rename(heading).to_frame()
    (entry,) = entries(proposed(frame)).values()
    assert entry.form == form
    levels = levels_of(entry, Databank.of(frame).dataset(OWN)[0]).values[-60:]
    assert levels[year:] / levels[:-year] == pytest.approx(1 + true.pct_change(year)[year - 60 :])


def test_seasons_are_found_in_the_values_whatever_the_heading_says():
    seasonal = GDP * np.resize([0.9, 1.0, 1.0, 1.1], len(GDP))[:, None]
    assert entries(proposed(GDP))["real_gdp"].adjusted
    assert not entries(proposed(seasonal.add_suffix("_sa")))["real_gdp"].adjusted


def test_an_index_that_does_not_grow_is_a_level_by_its_name_and_a_question_otherwise():
    table = QUARTERS.assign(cpi=100 + 5 * np.sin(np.arange(80) / 6))
    assert entries(named := proposed(table))["cpi"].form == "level"
    assert "'cpi' is taken as a level" in named.warnings[0]
    (question,) = proposed(table.rename(columns={"cpi": "ИПЦ"})).questions
    assert set(question.forms) >= {"level", "change_on_year"}


def test_brent_is_known_by_its_values(request):
    brent = pd.read_csv(
        request.config.rootpath / "seed_data/data/kazakhstan_ardfm.csv", skiprows=[1, 2]
    )
    frame = pd.DataFrame({"X7": brent.brent.values}, pd.PeriodIndex(brent.period, freq="Q"))
    assert entries(proposed(frame))["brent"].series == "X7"


@pytest.mark.parametrize(
    ("table", "role", "question"),
    [
        (QUARTERS.rename(columns={"real_gdp": "GDP"}), "real_gdp", "Is 'GDP' the series for"),
        (QUARTERS.drop(columns="cpi"), "cpi", "Which series is cpi"),
        (
            QUARTERS.rename(columns={"cpi": "CPI, cities"}).assign(ИПЦ=QUARTERS.cpi**1.2),
            "cpi",
            "Which is cpi .*'CPI, cities' or 'ИПЦ'",
        ),
    ],
)
def test_a_needed_role_in_doubt_is_asked_about_and_never_guessed(table, role, question):
    found = proposed(table)
    assert role not in entries(found)
    with pytest.raises(DataError, match=question):
        found.country("Ours")


def test_an_answer_settles_a_question_and_a_wrong_name_is_refused():
    table = QUARTERS.rename(columns={"real_gdp": "GDP", "policy_rate": "Interest rate"})
    found = proposed(table, roles={"real_gdp": "GDP", "brent": "none"})
    assert set(entries(found)) == {"real_gdp", "cpi", "exchange_rate"}
    assert [each.role for each in found.questions] == ["policy_rate"]
    with pytest.raises(DataError, match=r"no series 'GDp'.*It has brent"):
        proposed(table, roles={"real_gdp": "GDp"})


@given(st.text(max_size=60).filter(str.strip))
def test_no_heading_breaks_it(heading):
    found = propose({"": [Series(heading, "quarterly", 160, QUARTERS.cpi.values)]})
    assert [each.series for each in found.candidates] == [heading]


CHANGES = st.lists(st.floats(-20, 30), min_size=14, max_size=40).map(np.array)


@given(CHANGES, st.integers(0, 3), st.sampled_from([("period", 1), ("year", 4)]))
def test_chained_levels_have_the_changes_that_they_came_from(changes, start, over):
    levels = chain(Series("x", "quarterly", start, changes), over[0], False).values
    found = 100 * (levels[over[1] :] / levels[: -over[1]] - 1)
    assert found == pytest.approx(changes[-len(found) :], abs=1e-9)


@given(CHANGES, st.integers(5, 9), st.floats(0.01, 100))
def test_linking_undoes_any_change_of_base(changes, place, factor):
    levels, period = np.exp(changes.cumsum() / 100), pd.Period(ordinal=place, freq="Q")
    rebased = levels * np.where(np.arange(len(levels)) < place, factor, 1)
    plain, linked = (link(Series("x", "quarterly", 0, e), period).values for e in (levels, rebased))
    assert linked == pytest.approx(plain)


@given(CHANGES, st.integers(1, 6))
def test_an_extended_series_has_its_twins_yearly_changes(changes, short):
    twin = np.exp(changes.cumsum() / 100)
    own = Series("x", "quarterly", 0, np.linspace(1, 2, len(twin) - short))
    found = extend(own, Series("y", "quarterly", 0, twin)).values
    assert found[:-short] == pytest.approx(own.values)
    assert (found[4:] / found[:-4])[-short:] == pytest.approx((twin[4:] / twin[:-4])[-short:])
