"""The tables and diagnostic charts of an estimation."""

import numpy as np

from macrodesk.bayes.mode import Mode
from macrodesk.charts.curves import DIAGNOSTICS, curves_chart, diagnostic_chart
from macrodesk.charts.document import Section, Table
from macrodesk.dsge.posterior import Posterior
from macrodesk.dynare.context import Context
from macrodesk.families.dsge.diagnostics import neighbourhood
from macrodesk.families.dsge.estimation import DsgeEstimation
from macrodesk.families.dsge.summary import evidence_of
from macrodesk.forecasting.comparison import ESTIMATORS
from macrodesk.forecasting.netcdf import draws_netcdf
from macrodesk.forecasting.results import Checks, ObservableCheck, ParameterEstimate

_SHOWN = (
    "prior",
    "prior_mean",
    "prior_deviation",
    "mode",
    "mean",
    "deviation",
    "p05",
    "p95",
    "r_hat",
)


def add_checks(checks: Checks, section: Section) -> None:
    section.warnings += checks.warnings
    rows = [list(row.model_dump().values()) for row in checks.observables]
    title = "The data beside the model at its initial values"
    section.tables.append(Table("data_check", title, list(ObservableCheck.model_fields), rows))
    if checks.prior_draws and not checks.unsolved_share:
        section.facts.append(f"All {checks.prior_draws} prior draws have a unique stable solution.")
    elif checks.prior_draws:
        section.facts.append(
            f"Of {checks.prior_draws} prior draws, {checks.unsolved_share:.1%} have no unique "
            f"stable solution: {checks.explosive_share:.1%} explode, "
            f"{checks.indeterminate_share:.1%} are indeterminate, and "
            f"{checks.no_steady_state_share:.1%} have no steady state."
        )


def add_mode(posterior: Posterior, mode: Mode, section: Section) -> None:
    """For an estimation that stops at the mode."""
    section.warnings += mode.warnings
    _add_searches(mode.peaks.tolist(), section)
    header, rows = ["name", "mode", "deviation"], []
    for parameter, value, deviation in zip(
        posterior.parameters, mode.point, mode.deviations, strict=True
    ):
        prior = parameter.prior
        about_prior = [prior.family, prior.mean, prior.deviation] if prior else []
        rows.append([parameter.name, value, deviation, *about_prior])
    header += ["prior", "prior_mean", "prior_deviation"] * posterior.has_priors
    title = "The posterior mode" if posterior.has_priors else "Maximum likelihood estimates"
    section.tables.append(Table("mode", title, header, rows, "Deviations come from the Hessian."))
    evaluation = posterior.evaluate(mode.point)
    figures = {"log likelihood": evaluation.log_likelihood}
    if posterior.has_priors:
        figures |= {"log posterior": mode.log_density, "laplace": mode.laplace}
        evidence = evidence_of(posterior, mode, [])
        section.files["evidence.json"] = evidence.model_dump_json(indent=1).encode()
    note = "'laplace' estimates the log marginal likelihood." * posterior.has_priors
    section.tables.append(
        Table("fit", "At the mode", ["measure", "value"], list(figures.items()), note)
    )
    reaches = np.where(np.isnan(mode.deviations), 0.1 * np.abs(mode.point), 2 * mode.deviations)
    curves = {
        parameter.name: neighbourhood(posterior, mode.point, i, reaches[i])
        for i, parameter in enumerate(posterior.parameters)
    }
    section.charts.append(curves_chart(curves, "neighbourhood", section.caveat))


def add_posterior(result: DsgeEstimation, context: Context, section: Section) -> None:
    summary, model = result.summary, result.problem.model
    is_tempered = summary.method == "smc"
    section.facts.append(
        f"{summary.draws:,} {'particles' if is_tempered else 'draws, warm-up included,'} in "
        f"{summary.chains} {'populations' if is_tempered else 'chains'}, seed {context.seed(model)}"
        f". Acceptance: {', '.join(f'{share:.2f}' for share in summary.acceptance)}."
    )
    _add_searches(summary.mode_searches, section)
    if summary.converged:
        section.facts.append(summary.verdict)
    else:
        section.warnings.insert(0, summary.verdict)
    section.warnings += [warning for warning in summary.warnings if warning not in model.warnings]
    estimates = summary.parameters
    everything = [list(row.model_dump().values()) for row in estimates]
    section.tables += [
        Table("parameters", "", list(ParameterEstimate.model_fields), everything, shown=False),
        Table(
            "",
            "Prior and posterior",
            ["name", *_SHOWN, "ess_bulk", "ess_tail"],
            [
                [p.name, *(getattr(p, key) for key in _SHOWN), round(p.ess_bulk), round(p.ess_tail)]
                for p in estimates
            ],
            "p05 and p95 are percentiles, where Dynare gives the shortest 90% interval.",
            flagged=[i for i, row in enumerate(estimates) if not row.converged],
        ),
    ]
    assert summary.evidence is not None
    figures = summary.evidence.model_dump()
    rows = [
        [kind, figures[kind], figures.get(f"{kind}_error")]
        for kind in ESTIMATORS
        if figures[kind] is not None
    ]
    header = ["estimator", "value", "standard_error"]
    section.tables.append(Table("marginal_likelihood", "Log marginal likelihood", header, rows))
    section.files |= {
        "summary.json": summary.model_dump_json(indent=1).encode(),
        "draws.nc": draws_netcdf(summary, result.chains, context.simulated),
    }
    diagnostics = result.diagnostics()
    for kind, (title, _) in DIAGNOSTICS.items():
        figure = diagnostic_chart(diagnostics, kind, section.caveat)
        if kind == "density":
            section.charts.append(figure)
        else:
            section.folded.append((title, figure))


def _add_searches(shortfalls: list[float], section: Section) -> None:
    if len(shortfalls) > 1:
        ends = ", ".join(f"{gap:.2f}" for gap in shortfalls)
        section.facts.append(f"The searches for the mode ended {ends} log points below the best.")
