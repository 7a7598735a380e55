import errno
import io
from datetime import UTC, datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from macrodesk.service.datasets import vintages
from tests.series.published.reading import read, seen, xlsx

FIRST = "period,gdp,cpi\n2005Q1,10,100\n2005Q2,11,101"
MATRIX = "DATE,P05Q2,P05Q3,P05Q4\n2005:Q1,1,2,2\n2005:Q2,,3,4\n2005:Q3,,,5"


def upload(api, content, route="/datasets", name="d", **fields):
    return api.post(route, data={"name": name, **fields}, files={"file": ("a.csv", content)})


def values(api, dataset=1, **query):
    answer = api.get(f"/datasets/{dataset}/values", params=query).raise_for_status().json()
    return {s["name"]: dict(zip(s["periods"], s["values"], strict=True)) for s in answer["series"]}


def stored_files(home):
    return {path for path in (home.folder / "artifacts").rglob("*") if path.is_file()}


def test_a_vintage_keeps_its_date_source_author_units_and_reading(api):
    details = {
        "date": "2005-08-01",
        "source": "Şəki office",
        "units": '{"gdp": "mln", "": "index"}',
    }
    vintage = upload(api, FIRST.replace(",", ";"), **details).json()
    assert (vintage["date"], vintage["source"], vintage["author"]) == (
        "2005-08-01",
        "Şəki office",
        "tests",
    )
    assert [each["unit"] for each in vintage["series"]] == ["mln", "index"]
    assert vintage["reading"]["options"]["separator"] == "semicolon"
    assert api.get("/datasets/1/vintages/1").json() == vintage
    later = upload(api, "period,gdp\n2005Q1,12\n2005Q2,11", author="Research").json()
    assert (later["date"], later["author"]) == (str(datetime.now(UTC).date()), "Research")
    assert [(each["unit"], each["vintage"]) for each in later["series"]] == [
        ("mln", 2),
        ("index", 1),
    ]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"date": "2999-01-01"}, "in the future"),
        ({"date": "1392-04-01"}, "Gregorian"),
        ({"units": '{"gpd": "mln"}'}, "'gpd', which is not in the file"),
        ({"units": "{"}, "JSON such as"),
        ({"decimal": "dot"}, "decimal: Input should be"),
    ],
)
def test_bad_details_are_refused_and_store_nothing(api, home, fields, message):
    assert message in upload(api, FIRST, **fields).json()["detail"]
    assert (api.get("/datasets").json(), stored_files(home)) == ([], set())


@pytest.mark.parametrize(
    ("update", "expected", "warning"),
    [
        (
            "series",
            {"gdp": {"2005Q2": 12, "2005Q3": 13}, "cpi": {"2005Q1": 100, "2005Q2": 101}},
            "'gdp' loses its value for 2005Q1",
        ),
        (
            "periods",
            {
                "gdp": {"2005Q1": 10, "2005Q2": 12, "2005Q3": 13},
                "cpi": {"2005Q1": 100, "2005Q2": 101},
            },
            "",
        ),
        ("all", {"gdp": {"2005Q2": 12, "2005Q3": 13}}, "dropped from the dataset: cpi"),
    ],
)
def test_an_update_replaces_what_it_is_told_to(api, update, expected, warning):
    upload(api, FIRST)
    warnings = upload(api, "period,gdp\n2005Q2,12\n2005Q3,13", update=update).json()["warnings"]
    assert values(api) == values(api, vintage=2) == expected
    assert warning in " ".join(warnings)
    assert bool(warnings) == bool(warning)
    assert values(api, vintage=1)["gdp"] == {"2005Q1": 10, "2005Q2": 11}


def test_an_empty_column_leaves_its_series_alone(api):
    upload(api, FIRST)
    upload(api, "period,gdp,cpi\n2005Q1,9,\n2005Q2,11,")
    assert values(api)["cpi"] == {"2005Q1": 100, "2005Q2": 101}


def test_simulated_values_mark_every_vintage_that_keeps_them(api):
    upload(api, FIRST, simulated="true")
    assert upload(api, "period,gdp\n2005Q1,9").json()["simulated"]
    assert "simulated" in api.get("/datasets/1/values.csv").headers["content-disposition"]
    assert not upload(api, FIRST).json()["simulated"]
    assert api.post("/datasets", files={"file": ("d vintage 2 simulated.csv", FIRST)}).json()[
        "simulated"
    ]


UPDATES = st.tuples(
    st.integers(1, 4),
    st.sets(st.sampled_from("ab"), min_size=1),
    st.sets(st.sampled_from(["2003", "2004", "2005"]), min_size=1),
    st.sampled_from(["series", "periods", "periods", "all"]),
)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(UPDATES, min_size=2, max_size=5))
@pytest.mark.slow
def test_as_of_a_date_is_the_updates_up_to_then_in_whatever_order_they_came(api, updates):
    name, frozen = f"set {len(api.get('/datasets').json())}", {}
    for index, (day, names, years, update) in enumerate(updates):
        rows = (year + f",{index}" * len(names) for year in sorted(years))
        content = "\n".join([f"year,{','.join(sorted(names))}", *rows])
        vintage = upload(api, content, name=name, date=f"2006-01-0{day}", update=update).json()
        dataset = vintage["dataset_id"]
        frozen[vintage["number"]] = values(api, dataset, vintage=vintage["number"])
    expected = {}
    for today in range(min(each[0] for each in updates), 5):
        for index, (day, names, years, update) in enumerate(updates):
            if day == today:
                kept = expected if update == "periods" else {}
                new = {each: kept.get(each, {}) | dict.fromkeys(years, index) for each in names}
                expected = new if update == "all" else expected | new
        assert values(api, dataset, as_of=f"2006-01-0{today}") == expected
    assert {number: values(api, dataset, vintage=number) for number in frozen} == frozen
    last = api.get(f"/datasets/{dataset}/values").json()["vintage"]
    assert values(api, dataset, vintage=last) == expected
    for each, held in expected.items():
        history = api.get(f"/datasets/{dataset}/history?series={each}").json()["periods"]
        assert {y: h[-1]["value"] for y, h in history.items() if h[-1]["value"] is not None} == held


def test_an_older_file_is_checked_against_the_next_and_its_additions_kept(api):
    upload(api, "year,x\n2004,1\n2005,2", date="2006-06-01", update="periods")
    assert "Its first is of" in api.get("/datasets/1/values?as_of=2006-01-01").json()["detail"]
    older = upload(api, "year,x\n2003,900\n2004,1000", date="2006-01-01")
    scale, added = older.json()["warnings"]
    assert ("thousandfold" in scale, "Vintage 3, of 2006-06-01" in added) == (True, True)
    assert (older.headers["vintages-added"], api.delete("/datasets/1/vintages/2").status_code) == (
        "2",
        409,
    )
    assert api.get("/datasets/1/vintages/3").json()["series"][0]["observations"] == 3


def test_one_new_date_takes_the_frequency_of_its_series(api):
    upload(api, "date,p\n2020-04-01,2\n2020-07-01,3")
    assert upload(api, "date,p\n2020-10-01,4", update="periods").json()["warnings"] == []
    assert values(api) == {"p": {"2020Q2": 2, "2020Q3": 3, "2020Q4": 4}}


def test_the_same_file_again_changes_nothing(api, home):
    first = upload(api, FIRST, date="2006-01-01").json()
    assert upload(api, FIRST, date="2006-02-01").status_code == 200
    upload(api, FIRST.replace("11", "12"), date="2006-03-01")
    before = (api.get("/datasets").json(), stored_files(home))
    again = upload(api, FIRST)
    assert (again.status_code, again.json()["id"], again.headers["vintages-added"]) == (
        200,
        first["id"],
        "0",
    )
    assert "give a new date" in again.json()["warnings"][0]
    assert (api.get("/datasets").json(), stored_files(home)) == before
    # With a date, going back to earlier figures is a revision like any other.
    assert upload(api, FIRST, date="2006-04-01").json()["number"] == 3


def test_differences_and_history(api):
    upload(api, FIRST, date="2005-08-01")
    upload(api, "period,gdp,m2\n2005Q2,12,\n2005Q3,13,7", date="2005-11-01")
    upload(api, "period,cpi\n2005Q1,100", date="2005-12-01", update="all")
    found = api.get("/datasets/1/differences?old=1&new=2").json()
    assert (found["revised"], found["added"], found["removed"]) == (1, 2, 1)
    assert [tuple(change.values()) for change in found["series"][0]["changes"]] == [
        ("2005Q1", 10, None),
        ("2005Q2", 11, 12),
        ("2005Q3", None, 13),
    ]
    cut = api.get("/datasets/1/differences?old=1&new=2&limit=1&series=gdp").json()
    assert (cut["added"], len(cut["series"][0]["changes"])) == (1, 1)
    history = api.get("/datasets/1/history?series=gdp").json()["periods"]
    assert [(each["date"], each["value"]) for each in history["2005Q2"]] == [
        ("2005-08-01", 11),
        ("2005-11-01", 12),
        ("2005-12-01", None),
    ]
    assert len(api.get("/datasets/1/charts/history?series=gdp").json()["data"]) == 2
    assert "Did you mean 'gdp'" in api.get("/datasets/1/history?series=gdpp").json()["detail"]


def test_a_matrix_adds_a_vintage_for_each_new_column(api):
    two_columns = "DATE,P05Q2,P05Q3\n2005:Q1,1,2\n2005:Q2,,3"
    added = [upload(api, each).headers["vintages-added"] for each in (two_columns, MATRIX, MATRIX)]
    assert added == ["2", "1", "0"]
    assert values(api, as_of="2005-11-14") == {"P": {"2005Q1": 2, "2005Q2": 3}}
    assert values(api, as_of="2005-11-15")["P"]["2005Q2"] == 4
    assert "their own dates" in upload(api, MATRIX, date="2006-01-01").json()["detail"]
    assert len(upload(api, MATRIX, name="flat", vintages="false").json()["series"]) == 3


def test_the_published_matrix(api, shared_data):
    content = (shared_data / "us_real_gdp_vintages.csv").read_bytes()
    assert upload(api, content).headers["vintages-added"] == "234"
    column = next(each for each in read(content).series if each.name == "v2009q1")
    assert values(api, as_of="2009-03-01") == {"a": dict(column.observations())}
    assert "looks rebased" in api.get("/datasets/1/vintages/42").json()["warnings"][0]


def test_an_import_that_fails_midway_stores_nothing(api, home, monkeypatch):
    upload(api, FIRST)
    before, pack = (api.get("/datasets").json(), stored_files(home)), vintages.pack

    def fill_the_disk(series):
        if len(series[0].values) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")
        return pack(series)

    monkeypatch.setattr(vintages, "pack", fill_the_disk)
    assert upload(api, MATRIX, name="other").status_code == 507
    assert (api.get("/datasets").json(), stored_files(home)) == before


def test_the_preview_asks_shows_and_stores_nothing(api, home):
    upload(api, FIRST)
    before, content = stored_files(home), "period;gdp\n2005Q1;10,000\n2005Q2;11,000\n2005Q3;12,000"
    asked = upload(api, content, "/datasets/preview").json()
    assert (asked["option"], asked["choices"]["comma"]) == ("decimal", "it is 10")
    preview = upload(api, content, "/datasets/preview", decimal="comma").json()
    assert (preview["series"][0]["values"], preview["warnings"]) == ([10, 11, 12], [])
    assert preview["changes"] == {"revised": 0, "added": 1, "removed": 0}
    assert "thousandfold" in upload(api, content, "/datasets/preview", decimal="point").text
    assert upload(api, FIRST, "/datasets/preview").json()["repeats_vintage"] == 1
    assert stored_files(home) == before


def test_a_vintage_is_deleted_only_if_nothing_needs_it(api, home, estimation_request):
    api.post("/runs", json=estimation_request)
    refused = api.delete("/datasets/1/vintages/1")
    assert (refused.status_code, refused.json()["detail"][-10:]) == (409, "use it: 1.")
    before = stored_files(home)
    upload(api, FIRST)
    second = upload(api, "period,gdp\n2005Q1,9").json()
    assert "keep its values: 2" in api.delete("/datasets/2/vintages/1").json()["detail"]
    assert api.delete("/datasets/2/vintages/2").status_code == 204
    assert values(api, 2)["gdp"]["2005Q1"] == 10
    assert (
        api.post("/runs", json=estimation_request | {"vintage_id": second["id"]}).status_code == 404
    )
    assert api.delete("/datasets/2/vintages/1").status_code == 204
    assert (len(api.get("/datasets").json()), stored_files(home)) == (1, before)
    again = upload(api, FIRST).json()
    assert (again["number"], again["id"]) == (3, second["id"] + 1)


NAMES = ["=1+1", "@SUM(A1)", 'Ölçü, "ВВП"', "تورم"]
MIXED = xlsx(
    a=[["", *NAMES], ["Unit", "=%", "", "", ""], [2005, 0.1 + 0.2, 1.234, -1e-9, 7]],
    b=[["date", "=1+1"], ["2005-01-31", 1e22], ["2005-02-01", 2]],
)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("query", ["", "?frequency=annual", "?frequency=daily&series=%3D1%2B1"])
def test_exports_keep_names_as_text_and_read_back(api, suffix, query):
    upload(api, MIXED, source="=HYPERLINK(1)")
    content = api.get(f"/datasets/1/values.{suffix}{query}").content
    expected = seen(MIXED, sheets={"": [], "?frequency=annual": ["a"]}.get(query, ["b"]))
    assert seen(content) == expected
    if suffix == "csv":
        assert not any(
            cell.startswith(("=", "@"))
            for line in content.decode().splitlines()
            for cell in line.split(",")
        )
    else:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        assert book.get_sheet_by_index(0).to_python()[0][1] == "=1+1"
        assert ["Source", "=HYPERLINK(1)"] in book.get_sheet_by_name("Notes").to_python()


def test_a_name_at_two_frequencies_needs_one_named(api):
    upload(api, MIXED)
    for route in ("charts/series", "history"):
        assert "annual and daily" in api.get(f"/datasets/1/{route}", params={"series": "=1+1"}).text
        assert api.get(
            f"/datasets/1/{route}", params={"series": "=1+1", "frequency": "daily"}
        ).is_success
