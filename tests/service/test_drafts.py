"""What the editor asks about a model that is not saved."""

import numpy as np
import pytest
from scipy import stats

from tests.examples import OIL_MODEL, OIL_RECIPE
from tests.service.desk import ok

DRAFT = {"name": "oil", "text": OIL_MODEL, "recipe": OIL_RECIPE}


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"text": OIL_MODEL.replace("rho*oil(-1)", "rho*/oil(-1)")}, ("text", 7, 15)),
        (
            {"text": '@#include "a.inc"', "files": [{"name": "a.inc", "content": "\nvar ?;"}]},
            ("text", None, None),
        ),
        ({"text": 'kind = "var"\nlags ='}, ("text", None, None)),
        ({"recipe": OIL_RECIPE.replace('"brent"', "brent")}, ("recipe", 4, 10)),
        ({"recipe": OIL_RECIPE.replace('"drift"', '"up"')}, ("recipe", 6, None)),
        ({"recipe": OIL_RECIPE.replace("e_oil", "e_gas")}, ("recipe", None, None)),
    ],
)
def test_an_error_has_its_place_and_nothing_is_stored(api, changes, place):
    (mark,) = ok(api.post("/models/check", json=DRAFT | changes))["marks"]
    assert (mark["severity"], mark["part"], mark["line"], mark["column"]) == ("error", *place)
    assert ok(api.get("/models")) == []


def test_the_priors_are_scipys_as_their_bounds_cut_them(api):
    text = OIL_MODEL.replace("pass, normal_pdf", "pass, 0.2, 0, 9, normal_pdf")
    rho, cut, *_ = ok(api.post("/models/check", json=DRAFT | {"text": text}))["priors"]
    figure = ok(api.post("/models/charts/priors", json=DRAFT | {"text": text}))
    laws = stats.beta(2.625, 2.625), stats.halfnorm(scale=0.5)
    for row, trace, law in zip((rho, cut), figure["data"], laws, strict=False):
        assert [row["p05"], row["p95"]] == pytest.approx(law.ppf([0.05, 0.95]))
        np.testing.assert_allclose(trace["y"], law.pdf(trace["x"]), rtol=1e-6)


def test_a_slider_gives_the_responses_of_the_file_with_that_value(api):
    moved = ok(api.post("/models/responses", json=DRAFT | {"values": {"rho": 0.9}}))
    edited = DRAFT | {"text": OIL_MODEL.replace("rho = 0.7", "rho = 0.9")}
    assert moved["responses"] == ok(api.post("/models/responses", json=edited))["responses"]
    np.testing.assert_allclose(moved["responses"]["oil"], 0.1 * 0.9 ** np.arange(20))
    assert moved["chart"]["layout"]["meta"]["source"].endswith("with rho = 0.9")
    assert all(each["low"] < each["value"] < each["high"] for each in moved["sliders"])
    for values, message in (({"rho": 1.2}, "stable"), ({"roh": 0.5}, "no parameter 'roh'")):
        answer = api.post("/models/responses", json=DRAFT | {"values": values})
        assert (answer.status_code, message in answer.json()["detail"]) == (422, True)


def test_what_only_the_priors_give_starts_at_their_means(api):
    text = OIL_MODEL.replace("rho = 0.7;", "").replace("var e_oil; stderr 0.1;", "")
    found = ok(api.post("/models/responses", json=DRAFT | {"text": text}))
    assert found["responses"]["oil"][:2] == pytest.approx([0.05, 0.025])
