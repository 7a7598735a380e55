import pytest

from macrodesk import ForecastSettings, Scenario, estimate
from macrodesk.charts.decomposition import decomposition_chart
from macrodesk.charts.fans import comparison_chart, fan_chart
from macrodesk.charts.panels import observables_chart, response_chart
from macrodesk.charts.style import caveat
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.language.reader import read_model
from tests.examples import OIL_MODEL, simulated_observables

MARKUP = "<a href=x>Neft</a>"


@pytest.fixture(scope="module")
def figures():
    model = read_model(OIL_MODEL.replace("Oil price", MARKUP))
    estimation = estimate(DsgeModel(model), simulated_observables(model, 30), draws=1000)
    scenario = Scenario(name="mine", title=MARKUP)
    forecast = estimation.forecast(ForecastSettings(scenarios=[scenario], draws=100))
    legend, note = estimation.legend(), caveat(simulated=True, converged=False)
    return [
        fan_chart(forecast, "oil", "mine", note),
        comparison_chart(forecast, "oil", note),
        response_chart(estimation.responses(), legend, "e_oil", ["oil", "gap"], note),
        decomposition_chart(estimation.decomposition(), legend, "oil", note),
        observables_chart(estimation.observables(), legend, note),
    ]


def test_users_text_stays_text(figures):
    for figure in figures:
        assert "&lt;a href=x&gt;Neft" in str(figure.to_dict())
        assert MARKUP not in str(figure.to_dict())


def test_every_chart_carries_its_caveats(figures):
    for figure in figures:
        assert "Simulated data. Chains not converged." in figure.layout.title.subtitle.text
