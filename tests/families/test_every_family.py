import pytest

from macrodesk.families.registry import families
from tests.examples import OIL_RECIPE
from tests.families.common import EveryFamily, Example
from tests.service.desk import ok

SYSTEM = "equation dlog(gap) ~ 1 + dlog(oil) + dlog(gap(-1));\nvariable oil with growth=0;"
IN_LEVELS = "\n".join(x for x in OIL_RECIPE.splitlines() if not x.startswith(("steps", "shock")))
BY_ROLE = """
[observables]
brent = { series = "brent" }
real_gdp = { series = "gdp" }
cpi = { series = "cpi" }
[outputs]
growth = { label = "Inflation", unit = "%", observable = "cpi", measure = "year_on_year" }
brent = { label = "Brent", unit = "Dollars", observable = "brent" }
gdp = { label = "GDP", unit = "Index", observable = "real_gdp" }
"""
NOWCASTS = ("nowcast", "factor_model", "bridge", "inflation_components")
# Any other family is tried with its default settings, on the DSGE model's recipe.
EXAMPLES = {
    "dsge": Example("dsge"),
    "dsge_var": Example("dsge_var", form={"kind": "dsge_var", "lags": 1, "grid": [1, "inf"]}),
    "system": Example("system", SYSTEM, IN_LEVELS),
    "arima": Example("arima", 'kind = "arima"', BY_ROLE, held="gdp"),
    **{
        k: Example(k, f'kind = "{k}"', BY_ROLE)
        for k in ("trend_inflation", "trend_bvar", "pool", "oil_exporter_qpm", *NOWCASTS)
    },
}


class TestShippedFamilies(EveryFamily):
    @pytest.fixture(scope="class", params=[family.kind for family in families()])
    @classmethod
    def example(cls, request):
        return EXAMPLES.get(request.param) or Example(request.param, form={"kind": request.param})


@pytest.mark.parametrize("home", ["sqlite"], indirect=True)
def test_the_api_describes_each_familys_form(api):
    found = {each["kind"]: each for each in ok(api.get("/families"))}
    assert list(found) == [family.kind for family in families()]
    fields = {each["key"]: each for each in found["bvar"]["fields"]}
    assert {key: (each["kind"], each["usual"]) for key, each in fields.items()} == {
        "variables": ("names", "All"),
        "exogenous": ("names", "None"),
        "lags": ("number", "a year's"),
        "tightness": ("number", "auto"),
        "decay": ("number", "1"),
        "sum_of_coefficients": ("number", "auto"),
        "initial_observation": ("number", "auto"),
        "persistence": ("by_name", "automatic"),
    }
    assert list(fields["sum_of_coefficients"]["options"]) == ["auto", "off"]
    grid = found["dsge_var"]["fields"][-1]
    assert (grid["kind"], grid["options"], grid["when"]) == (
        "list",
        {"inf": ""},
        {"weight": ["grid"]},
    )
    assert [each["kind"] for each in found["system"]["fields"]] == ["choice", "choice"]
