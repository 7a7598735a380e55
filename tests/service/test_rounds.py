import io
import zipfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from sqlalchemy import update

from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.tables import Run
from macrodesk.service.tables import SealedError
from tests.examples import OIL_RECIPE
from tests.service.desk import BVAR, CHEAP, DATA, SIGNED, estimated, finished, ok, upload

JUDGED = {"shock": "e_gap", "values": [-1, -1, -1], **SIGNED}
FORECAST = {"draws": 100, "scenarios": [CHEAP], "baseline": {"judgement": [JUDGED]}}
ANYWAY = {"accept_unconverged": True}
SYSTEM = {
    "text": "equation dlog(gap) ~ 1 + dlog(oil) + dlog(gap(-1));\nvariable oil with growth=0;",
    "recipe": "\n".join(x for x in OIL_RECIPE.splitlines() if not x.startswith(("steps", "shock"))),
}
KINDS = {"dsge": {}, "bvar": {"form": BVAR}, "system": SYSTEM}
KINDS["dsge_var"] = {"form": {"kind": "dsge_var", "lags": 1, "weight": 1.0}}


def start(api, home, name, vintage=1, **more):
    found = ok(api.post("/rounds", json={"name": name, "vintage_id": vintage} | more))
    home.work()
    return ok(api.get(f"/rounds/{found['id']}"))


def first_round(api, home, forecast=FORECAST, **kind):
    estimated(api, home, **(kind if kind else {"form": BVAR}))
    start(api, home, "First", entries=[{"estimation_id": 1, "forecast": forecast}])
    return ok(api.post("/rounds/1/publish", json=ANYWAY))


def revised(table):
    table = table.copy()
    table.loc["2013Q4", "gdp"] *= 1.01
    return table


def test_a_published_round_cannot_change_and_has_a_stable_address(api, home):
    assert api.get("/rounds/latest/forecast").status_code == 404
    estimated(api, home, BVAR)
    draft = {
        "name": "First",
        "vintage_id": 1,
        "entries": [{"estimation_id": 1, "forecast": FORECAST}],
    }
    ok(api.post("/rounds", json=draft))
    assert "run 2 is queued" in api.post("/rounds/1/publish").text
    home.work()
    assert api.get("/rounds/latest/forecast").status_code == 404
    assert ok(api.post("/rounds/1/publish"))["published_by"] == "tests"
    refusals = [
        api.put("/rounds/1", json=draft),
        api.delete("/rounds/1"),
        api.post("/rounds/1/publish"),
    ]
    refusals += [
        api.post("/rounds/1/review", json={"reviewer": "x"}),
        api.delete("/datasets/1/vintages/1"),
    ]
    assert {each.status_code for each in refusals} == {409}
    with pytest.raises(SealedError), home.database.writing() as session:
        session.get(Round, 1).notes = "edited"
    start(api, home, "Second")
    latest = ok(api.get("/rounds/latest/forecast"))
    assert (latest["round"], latest["scenarios"]) == (
        "First",
        ok(api.get("/runs/2/forecast"))["scenarios"],
    )
    assert api.get("/rounds/latest/forecast.csv").text == api.get("/runs/2/forecast.csv").text
    assert [each["name"] for each in ok(api.get("/rounds?status=draft"))] == ["Second"]


def test_unconverged_chains_must_be_accepted(api, home):
    estimated(api, home, BVAR)
    start(api, home, "First", entries=[{"estimation_id": 1, "forecast": {"draws": 100}}])
    with home.database.writing() as session:
        session.execute(update(Run).values(converged=False))
    assert "have not converged" in api.post("/rounds/1/publish").text
    ok(api.post("/rounds/1/publish", json=ANYWAY))
    assert "unconverged" in api.get("/rounds/1/pack.xlsx").headers["content-disposition"]


def test_judgement_is_carried_with_its_dates_and_waits_for_review(api, home):
    first_round(api, home)
    second = start(api, home, "Second", upload(api, DATA[:"2014Q1"]))
    (entry,) = second["entries"]
    (flag,) = entry["carried"]
    assert (flag["judgement"]["start"], flag["judgement"]["values"]) == ("2014Q2", [-1, -1])
    assert (entry["run"]["kind"], entry["run"]["settings"]["end"]) == ("estimation", "2014Q1")
    assert "review 1 carried-over judgement" in api.post("/rounds/2/publish").text
    assert not ok(api.post("/rounds/2/review", json={"reviewer": "Head of unit"}))["obstacles"]

    edit = {"name": "Second", "vintage_id": 2, "notes": "Later", "entries": [entry["entry"]]}
    assert api.put("/rounds/2", json=edit | {"edits": 0}).status_code == 409
    kept = ok(api.put("/rounds/2", json=edit))
    assert (kept["entries"][0]["run_id"], kept["obstacles"]) == (entry["run_id"], [])
    entry["entry"]["forecast"]["baseline"]["judgement"] = []
    run = ok(api.put("/rounds/2", json=edit))["entries"][0]["run"]
    assert (run["kind"], run["estimation_id"]) == ("forecast", entry["run_id"])
    home.work()
    ok(api.post("/rounds/2/publish"))
    assert ok(api.get("/rounds/latest"))["notes"] == "Later"


def test_a_bad_entry_stores_no_round_and_no_run(api, home):
    estimated(api, home, BVAR)
    bad = {
        "name": "other",
        "estimation_id": 1,
        "forecast": {"sweep": {"variable": "x", "values": [1, 2]}},
    }
    answer = api.post(
        "/rounds", json={"name": "A", "vintage_id": 1, "entries": [{"estimation_id": 1}, bad]}
    )
    assert answer.json()["detail"].startswith("Entry 'other': Scenario 'sweep', condition on 'x'")
    assert (ok(api.get("/rounds")), len(ok(api.get("/runs")))) == ([], 1)


def parts_of(changes):
    assert changes["warnings"] == []
    growth = changes["variables"]["growth"]
    total = np.sum(list(growth["parts"].values()), axis=0)
    np.testing.assert_allclose(total, np.subtract(growth["now"], growth["before"]), atol=1e-12)
    return {name for name, part in growth["parts"].items() if np.abs(part).max() > 1e-9}


@pytest.mark.parametrize("kind", KINDS)
def test_each_cause_of_a_revision_shows_in_its_own_part(api, home, kind, one_search):
    estimated(api, home, **KINDS[kind])
    same = {"kind": "forecast", "estimation_id": 1, "revises": 1, "forecast": {"draws": 100}}
    cheap = {"draws": 100, "baseline": {"conditions": CHEAP["conditions"]}}
    afresh = {"kind": "estimation", "vintage_id": 1, "model_version_id": 1, "start": "2003Q1"}
    afresh |= {"form": KINDS[kind].get("form"), "sampling": {"draws": 1000}}
    cases = [
        (same, set()),
        (same | {"vintage_id": upload(api, revised(DATA[:"2013Q4"]))}, {"data_revisions"}),
        (same | {"vintage_id": upload(api, DATA[:"2014Q2"])}, {"new_data"}),
        (afresh | {"revises": 1, "forecast": {"draws": 100}}, {"re_estimation"}),
        (same | {"forecast": cheap}, {"assumptions"}),
    ]
    for request, expected in cases:
        revision = ok(api.get(f"/runs/{finished(api, home, request)}/revision"))
        assert parts_of(revision) == expected and not revision["warnings"]
        growth = revision["variables"]["growth"]
        assert bool(growth["news"]) == (expected == {"new_data"})
        if growth["news"]:
            effects = {(e["series"], e["period"]): np.array(e["effect"]) for e in growth["news"]}
            assert sum(effects.values()) == pytest.approx(growth["parts"]["new_data"], abs=1e-8)
            own = [each for each in growth["news"] if each["period"] == "2014Q2"]
            assert own and all(each["weight"] for each in own)


def test_the_changes_run_from_one_published_median_to_the_next(api, home):
    first_round(api, home)
    vintage = upload(api, revised(DATA[:"2014Q2"]))
    entry = {"estimation_id": 1, "reestimate": True, "forecast": {"draws": 100}}
    start(api, home, "Second", vintage, entries=[entry])
    changes = ok(api.get("/rounds/2/changes"))
    assert len(parts_of(changes)) == 4
    before, now = (ok(api.get(f"/rounds/{i}/forecast"))["scenarios"]["baseline"] for i in (1, 2))
    growth = changes["variables"]["growth"]
    assert growth["before"] == before["bands"]["growth"]["median"]
    assert growth["now"][2:] == now["bands"]["growth"]["median"][:6]
    assert growth["is_outturn"][:3] == [True, True, False]
    assert growth["now"][0] == pytest.approx(100 * (DATA.gdp["2014Q1"] / DATA.gdp["2013Q1"] - 1))


def test_published_forecasts_are_scored_as_outturns_arrive(api, home):
    first_round(api, home)
    assert ok(api.get("/rounds/1/scores"))[0]["outturns"] == []
    upload(api, DATA[:"2014Q2"])
    scored = [o for o in ok(api.get("/rounds/1/scores"))[0]["outturns"] if o["variable"] == "brent"]
    medians = ok(api.get("/rounds/1/forecast"))["scenarios"]["baseline"]["bands"]["brent"]["median"]
    errors = DATA.brent["2014Q1":"2014Q2"] - medians[:2]
    assert [each["error"] for each in scored] == pytest.approx(list(errors))
    assert [e["within_90"] for e in scored] == [
        e["p05"] <= e["outturn"] <= e["p95"] for e in scored
    ]
    first = ok(api.get("/rounds/scores"))["accuracy"]["main"][0]
    assert (first["variable"], first["horizon"], first["count"]) == ("brent", 1, 1)
    assert first["rmsfe"] == pytest.approx(abs(errors.iloc[0]))


def test_one_action_gives_the_pack(api, home):
    first_round(api, home)
    start(api, home, "<script>alert(1)</script>", upload(api, DATA[:"2014Q2"]))
    with zipfile.ZipFile(io.BytesIO(api.get("/rounds/2/pack.zip").content)) as pack:
        page, book = (pack.read(f"round-2-draft.{suffix}") for suffix in ("html", "xlsx"))
    assert b"<script>alert" not in page and b"<script src" not in page
    assert all(text in page for text in (b"What changed", b"not yet reviewed", b"This is a draft"))
    sheets = CalamineWorkbook.from_filelike(io.BytesIO(book))
    rows = sheets.get_sheet_by_name("forecast").to_python()
    medians = [row[7] for row in rows if row[1:3] == ["cheap", "growth"]]
    found = ok(api.get("/rounds/2/forecast"))["scenarios"]["cheap"]["bands"]["growth"]["median"]
    assert (medians, rows[1][-1]) == (pytest.approx(found, rel=1e-14), "Draft.")
    assert "revision" in sheets.sheet_names


def test_what_has_run_out_is_dropped_with_a_remark(api, home):
    once = {"name": "once", "conditions": [{"variable": "brent", "values": [40]}]}
    curve = {"variable": "brent", "series": {"dataset": "curve", "name": "brent"}, "hold": True}
    estimated(api, home, BVAR)
    upload(api, DATA["2014Q1":"2014Q2"], "curve")
    forecast = {"draws": 100, "scenarios": [once], "baseline": {"conditions": [curve]}}
    start(api, home, "First", entries=[{"estimation_id": 1, "forecast": forecast}])
    ok(api.post("/rounds/1/publish"))
    remarks = " ".join(
        start(api, home, "Second", upload(api, DATA[:"2014Q2"]))["entries"][0]["remarks"]
    )
    assert "'once' is dropped" in remarks and "no longer read" in remarks
    (baseline,) = ok(api.get("/rounds/2/forecast"))["scenarios"].values()
    assert baseline["bands"]["brent"]["p05"] == pytest.approx([DATA.brent["2014Q2"]] * 8)
    assert "assumptions" not in parts_of(ok(api.get("/rounds/2/changes")))


def test_the_latest_round_never_goes_back_and_hindsight_is_not_scored(api, home):
    estimated(api, home, BVAR)
    entries, vintage = [{"estimation_id": 1, "forecast": {"draws": 100}}], upload(api, DATA)
    start(api, home, "Late", vintage, entries=entries, end="2014Q2")
    ok(api.post("/rounds/1/publish"))
    assert ok(api.get("/rounds/1/scores"))[0]["outturns"] == []
    early = start(api, home, "Early", entries=entries, previous_id=None)
    assert early["obstacles"] == ["'Late' is published with data to 2014Q2, and this has 2013Q4."]


def test_a_rebased_series_is_scored_on_its_old_base(api, home):
    first_round(api, home)
    upload(api, DATA.assign(gdp=DATA.gdp / 1.7))
    found = next(
        o for o in ok(api.get("/rounds/1/scores"))[0]["outturns"] if o["variable"] == "gdp"
    )
    assert (found["outturn"], found["rescaled_by"]) == pytest.approx((DATA.gdp["2014Q1"], 1.7))


def test_a_slip_in_the_new_data_is_warned_of(api, home):
    first_round(api, home)
    slipped = DATA[:"2014Q1"].copy()
    slipped.loc["2014Q1", "gdp"] *= 10
    start(api, home, "Second", upload(api, slipped), reestimate=False)
    (warning,) = ok(api.get("/rounds/2/forecast"))["scenarios"]["baseline"]["warnings"]
    assert "in 2014Q1, far more than ever before" in warning


def test_a_system_keeps_its_choice_of_exogenous_values(api, home):
    estimated(api, home, form={"kind": "system", "exogenous": "projected"}, **SYSTEM)
    ahead = DATA.assign(gdp=DATA.gdp[:"2013Q4"])
    start(api, home, "First", upload(api, ahead), entries=[{"estimation_id": 1}])
    brent = ok(api.get("/rounds/1/forecast"))["scenarios"]["baseline"]["bands"]["brent"]["median"]
    assert brent == pytest.approx([DATA.brent["2013Q4"]] * 8)
