"""The options of a file's `estimation` command that shape the likelihood."""

from dataclasses import dataclass

from macrodesk.errors import DataError, counted
from macrodesk.language.model import Model

# These change the posterior in ways that are not carried out, so they cannot be passed over.
_UNSUPPORTED = ("endogenous_prior", "partial_information", "heteroskedastic_filter", "noconstant")
_WIDE_START_VARIANCE = 10.0


@dataclass(frozen=True)
class LikelihoodOptions:
    first_observation: int
    observation_count: int | None
    presample: int
    demean: bool
    in_logs: bool
    take_logs_of_data: bool
    initial_variance: float | None
    prior_truncation: float
    diffuse: bool = False
    # The rows before `first_obs` that a DSGE-VAR takes as its first lags.
    lead_in: int = 0

    @classmethod
    def of(cls, model: Model) -> "LikelihoodOptions":
        task = model.estimation
        start = model.integer_option(task, "lik_init", 1)
        if "diffuse_filter" in task.options or task.options.get("kalman_algo") in ("3", "4"):
            start = 3
        refused = [option for option in _UNSUPPORTED if option in task.options]
        # A wide start treats each helper variable alike, and ours for EXPECTATION are not Dynare's.
        expects = any(leaf.known for _, leaf in model.equations.entries)
        if start not in (1, 2, 3) or (start == 2 and expects):
            refused.append(f"lik_init={start}")
        if (order := model.integer_option(task, "order", 1)) != 1:
            refused.append(f"order={order}")
        try:
            truncation = float(task.options.get("prior_trunc", "1e-10"))
        except ValueError:
            truncation = -1.0
        if not 0 <= truncation < 0.5:
            refused.append(f"prior_trunc={task.options['prior_trunc']}")
        if refused:
            message = f"the estimation option '{refused[0]}' is not supported."
            raise model.source.error(message, task.position)
        return cls(
            first_observation=model.integer_option(task, "first_obs", 1),
            observation_count=model.integer_option(task, "nobs", 0) or None,
            presample=model.integer_option(task, "presample", 0),
            demean=model.integer_option(task, "prefilter", 0) == 1,
            in_logs="loglinear" in task.options,
            take_logs_of_data="loglinear" in task.options and "logdata" not in task.options,
            initial_variance=_WIDE_START_VARIANCE if start == 2 else None,
            prior_truncation=truncation,
            diffuse=start == 3,
            lead_in=var_lags(model) * ("first_obs" in task.options),
        )

    def rows(self, available: int) -> slice:
        """The rows of a data file that `first_obs` and `nobs` select."""
        first = self.first_observation - 1
        stop = first + self.observation_count if self.observation_count else available
        if not 0 <= first < stop <= available:
            raise DataError(
                f"'first_obs' and 'nobs' ask for rows {first + 1} to {stop}, but the data has "
                f"{counted(available, 'row')}."
            )
        if first < self.lead_in:
            raise DataError(
                f"The DSGE-VAR takes its {counted(self.lead_in, 'lag')} from before 'first_obs'. "
                f"Set first_obs={self.lead_in + 1} or later, or use fewer lags."
            )
        return slice(first - self.lead_in, stop)


def var_lags(model: Model) -> int:
    """Of the DSGE-VAR that the file's estimation asks for, and 0 if it asks for none."""
    task = model.estimation
    if "dsge_var" not in task.options or not task.estimated:
        return 0
    if not (lags := model.integer_option(task, "dsge_varlag", 4, 24)):
        raise model.source.error("'dsge_varlag' must be at least 1.", task.position)
    return lags
