import base64
import html
import io
import re
import zipfile
from pathlib import Path

import docx
import openpyxl
import pptx
import pytest
from PIL import Image
from pypdf import PdfReader

import macrodesk as md
from macrodesk.forecasting.results import Forecast
from macrodesk.service.accounts.credentials import issue_token
from tests.command import macrodesk
from tests.service.desk import BVAR, CHEAP, DATA, SIGNED, estimated, ok, upload, with_cell
from tests.service.test_rounds import FORECAST, JUDGED, first_round, start

pytestmark = pytest.mark.parametrize("home", ["sqlite"], indirect=True)

MARKUP = '#panic("x") $x$ *b* <i>i</i> {{7*7}} @a'
NAMES = "Əli Şıxlı, Нефть"
PERSIAN = "بانک"
FORMATS = ("pdf", "docx", "pptx", "html")


@pytest.fixture
def token(home):
    with home.database.writing() as session:
        return issue_token(session, "tests", "admin")


def draft(api, home, forecast=FORECAST, name="First"):
    estimated(api, home, BVAR)
    return start(api, home, name, entries=[{"estimation_id": 1, "forecast": forecast}])


def sections(api, number=1, language="en"):
    found = ok(api.get(f"/rounds/{number}/pack", params={"language": language}))
    return {each["key"]: each for each in found["sections"]}


def squeezed(text):
    return re.sub(r"[\s\u200b\u2068\u2069]", "", text)


def text_of(content, suffix):
    """In reading order, with no spaces, since lines break anywhere."""
    file = io.BytesIO(content)
    if suffix == "pdf":
        return squeezed("".join(page.extract_text() for page in PdfReader(file).pages))
    if suffix == "html":
        return squeezed(html.unescape(re.sub(r"<[^>]*>", "", content.decode())))
    if suffix == "docx":
        return squeezed("".join(docx.Document(file).element.xpath("//w:t/text()")))
    slides = pptx.Presentation(file).slides
    return squeezed("".join(text for each in slides for text in each.element.xpath("//a:t/text()")))


def number_in(cell):
    return float(cell.replace("\N{MINUS SIGN}", "-").replace(",", ""))


def test_the_packs_figures_are_the_forecasts(api, home):
    draft(api, home)
    forecast, found = ok(api.get("/rounds/1/forecast")), sections(api)
    bands = forecast["scenarios"]["baseline"]["bands"]["growth"]
    rows = found["baseline"]["parts"][0]["rows"]
    for row, key in zip(rows, ("median", "p05", "p95"), strict=False):
        assert [*map(number_in, row[1:])] == pytest.approx(bands[key][:8], abs=0.05)
    fan = found["outlook"]["parts"][1]["plots"][0]
    (median,) = (each["values"] for each in fan["traces"] if each["name"] == "Median")
    assert median[-8:] == pytest.approx(bands["median"], abs=1e-4)
    rows = found["scenarios"]["parts"][1]["rows"]
    for row, scenario in zip(rows, ("baseline", "cheap"), strict=False):
        annual = forecast["scenarios"][scenario]["annual"]["growth"]["median"]
        assert [*map(number_in, row[1:])] == pytest.approx(annual[: len(row) - 1], abs=0.05)


@pytest.mark.parametrize("language", ["en", pytest.param("ru", marks=pytest.mark.slow)])
def test_every_format_has_every_sentence_and_figure_and_users_text_as_typed(api, home, language):
    judged = JUDGED | {"author": NAMES, "reason": MARKUP}
    cheap = CHEAP | {"title": "=1+1"}
    forecast = FORECAST | {"baseline": {"judgement": [judged]}, "scenarios": [cheap]}
    draft(api, home, forecast, MARKUP)
    ok(api.put("/bank", json={"name": PERSIAN}))
    found = sections(api, 1, language).values()
    parts = [part for each in found for part in each["parts"]]
    expected = [MARKUP, NAMES, *(text for each in found for text in each["text"] + each["caveats"])]
    expected += ["".join(row) for part in parts for row in part.get("rows", ())]
    assert len(expected) > 40
    files = {
        each: api.get(f"/rounds/1/pack.{each}?language={language}").content for each in FORMATS
    }
    for suffix, content in files.items():
        text = text_of(content, suffix)
        assert [each for each in expected if squeezed(each) not in text] == [], suffix
        assert PERSIAN in text or PERSIAN[::-1] in text, suffix
    assert b"<i>i</i>" not in files["html"] and b"<script" not in files["html"]

    slides = pptx.Presentation(io.BytesIO(files["pptx"])).slides
    charts = [shape.chart for each in slides for shape in each.shapes if shape.has_chart]
    plots = [plot for part in parts for plot in part.get("plots", ())]
    for chart, plot in zip(charts, plots, strict=True):
        drawn = [list(series.values) for each in chart.plots for series in each.series]
        for trace in (each for each in plot["traces"] if each["kind"] != "band"):
            assert pytest.approx(trace["values"]) in drawn
        book = zipfile.ZipFile(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_a_published_pack_never_changes_and_a_draft_is_under_embargo(api, home):
    first_round(api, home)
    before = api.get("/rounds/1/pack.html").content, sections(api, 1, "az")
    ok(api.put("/bank", json={"name": "Another name", "colour": "#112233"}))
    start(api, home, "Second", upload(api, DATA[:"2014Q2"]))
    assert (api.get("/rounds/1/pack.html").content, sections(api, 1, "az")) == before
    assert ok(api.get("/rounds/2/pack"))["bank"]["name"] == "Another name"
    assert api.put("/rounds/1/sections", json={"sections": []}).status_code == 409
    with home.database.writing() as session:
        viewer = {"Authorization": f"Bearer {issue_token(session, 'viewer', 'published')}"}
    assert api.get("/rounds/latest/pack.html", headers=viewer).content == before[0]
    for tail in ("", ".xlsx", ".zip", *(f".{each}" for each in FORMATS)):
        assert api.get(f"/rounds/2/pack{tail}", headers=viewer).status_code in (403, 404)


def test_edited_text_is_kept_for_the_next_round_and_flagged_once_its_figures_change(api, home):
    draft(api, home, {"draws": 100})
    edits = [
        {"key": "baseline", "text": "Growth is 2%.\nIt is firm."},
        {"key": "annex", "is_shown": False},
    ]
    ok(api.put("/rounds/1/sections", json={"sections": edits}))
    assert (
        "Did you mean 'annex'"
        in api.put("/rounds/1/sections", json={"sections": [{"key": "anex"}]}).text
    )
    ok(api.post("/rounds/1/publish"))
    second = start(api, home, "Second", upload(api, DATA[:"2014Q2"]))
    found = sections(api, 2)
    assert next(iter(found)) == "baseline" and "annex" not in found
    assert found["baseline"]["text"] == ["Growth is 2%.", "It is firm."]
    assert "figures that have since changed" in found["baseline"]["caveats"][0]
    assert "Growth" not in sections(api, 2, "ru")["baseline"]["text"][0]
    assert second["obstacles"] and api.post("/rounds/2/publish").status_code == 409
    ok(api.put("/rounds/2/sections", json={"sections": [edits[0] | {"is_checked": True}]}))
    ok(api.post("/rounds/2/publish"))


def test_judgement_goes_to_excel_and_back_after_a_preview(api, home):
    judged = JUDGED | {"reason": "=1+1"}
    draft(api, home, FORECAST | {"baseline": {"judgement": [judged]}})
    book = api.get("/rounds/1/assumptions.xlsx").content
    cells = openpyxl.load_workbook(io.BytesIO(book))["judgement"][2]
    assert [each.data_type for each in cells if each.value == "=1+1"] == ["s"]

    def send(content, **params):
        return api.post("/rounds/1/assumptions.xlsx", files={"file": content}, params=params)

    def brent():
        home.work()
        return ok(api.get("/rounds/1/forecast"))["scenarios"]["cheap"]["bands"]["brent"]["median"]

    assert ok(send(book))["changes"] == []
    edited = with_cell(book, "conditions", 2, "2014Q1", 45)
    preview = ok(send(edited))
    assert [(each["change"], each["subject"]) for each in preview["changes"]] == [
        ("changed", "brent")
    ]
    for content, cause in (
        (b"a,b", "no workbook"),
        (with_cell(book, "conditions", 2, "2014Q1", "high"), "high"),
        (with_cell(book, "conditions", 2, "variable", "brnt"), "Did you mean 'brent'"),
        (with_cell(book, "judgement", 2, "author", " "), "author"),
    ):
        assert cause in send(content, apply=True).json()["detail"]
    assert brent()[0] == pytest.approx(50)
    assert send(edited, apply=True, edits=preview["edits"] + 1).status_code == 409
    assert ok(send(edited, apply=True, edits=preview["edits"]))["is_applied"]
    assert ok(api.get("/audit?action=round&limit=1"))[0]["action"] == "round.changed"
    assert brent() == pytest.approx([45] * 8)
    row = sections(api)["judgement"]["parts"][0]["rows"][0]
    assert row[3:] == [SIGNED["author"], "=1+1"]


def test_a_logo_is_drawn_anew_and_anything_else_is_refused(api, home):
    Image.new("RGB", (1800, 300), "red").save(file := io.BytesIO(), "JPEG")
    saved = ok(api.put("/bank", json={"logo": base64.b64encode(file.getvalue()).decode()}))
    logo = Image.open(io.BytesIO(base64.b64decode(saved["logo"])))
    assert (logo.format, logo.size) == ("PNG", (900, 150))
    assert (
        "PNG or JPEG" in api.put("/bank", json={"logo": base64.b64encode(b"<svg/>").decode()}).text
    )
    assert api.put("/bank", json={"colour": "red;}"}).status_code == 422
    draft(api, home, {"draws": 100})
    for suffix in FORMATS:
        assert api.get(f"/rounds/1/pack.{suffix}").is_success


def test_a_bank_corrects_a_catalogue_and_adds_a_language(api, home):
    (folder := home.folder / "locales").mkdir()
    for code, text in (("ru", "Прогноз"), ("kk", "Болжам")):
        (folder / f"{code}.po").write_text(f'msgid "The outlook"\nmsgstr "{text}"\n', "utf-8")
    found = ok(api.get("/languages?language=ru"))
    assert list(found["languages"]) == ["en", "az", "ru", "kk"]
    assert (found["texts"]["The outlook"], found["texts"]["Target"]) == ("Прогноз", "Цель")
    assert "Choose en, az, ru, kk" in api.get("/languages?language=../x").text


def test_the_command_writes_a_rounds_pack(api, home, tmp_path):
    first_round(api, home, {"draws": 100})
    command = ["pack", "--home", home.folder, "--out", tmp_path / "out"]
    macrodesk(*command, "First", "--language", "az", "--format", "html")
    (written,) = (tmp_path / "out").iterdir()
    assert written.read_bytes() == api.get("/rounds/1/pack.html?language=az").content
    assert "Did you mean 'First'" in macrodesk(*command, "Frist", status=1).stderr


def test_python_writes_a_pack_from_a_forecast_alone(api, home, tmp_path):
    draft(api, home)
    forecast = Forecast.model_validate(ok(api.get("/runs/2/forecast")))
    md.write_pack(forecast, tmp_path / "pack.html", language="az", bank=md.Bank(name=NAMES))
    text = text_of((tmp_path / "pack.html").read_bytes(), "html")
    assert all(squeezed(e) in text for e in (NAMES, sections(api, 1, "az")["outlook"]["text"][0]))
    with pytest.raises(md.MacrodeskError, match="not as 'odt'"):
        md.write_pack(forecast, tmp_path / "pack.odt")


def test_help_is_served_for_every_page(api, home):
    purposes = (Path(__file__).parents[2] / "frontend/src/purposes.ts").read_text()
    for page in set(re.findall(r'"([\w/-]+\.md)', purposes)):
        assert "<h1" in api.get(f"http://127.0.0.1/help/{page}").text, page
    assert api.get("http://127.0.0.1/help/..%2FREADME.md").status_code == 404
