"""Options that outlast their command, since Dynare keeps them all in one structure."""

from macrodesk.errors import ModelError
from macrodesk.language import syntax
from macrodesk.language.keywords import words

_LASTING_FLAGS = words(
    "loglinear logdata relative_irf nocheck diffuse_filter noconstant partial_information "
    "endogenous_prior bayesian_irf smoother dsge_var"
)
_LASTING_VALUES = words(
    "irf periods drop ar hp_filter one_sided_hp_filter bandpass_filter order "
    "conditional_variance_decomposition qz_criterium filtered_theoretical_moments_grid irf_shocks "
    "datafile xls_sheet xls_range first_obs nobs presample prefilter lik_init prior_trunc "
    "mh_replic mh_nblocks mh_drop mode_compute forecast seed mode_file dsge_varlag"
)
LASTING = _LASTING_FLAGS + _LASTING_VALUES
# Fields of `options_` whose names differ from the options'.
_FIELDS = {"steadystate.nocheck": "nocheck", "mh_nblck": "mh_nblocks"}
# Fields that change what Dynare computes, and that are not followed.
_UNFOLLOWED = words(
    "ramsey_policy discretionary_policy logged_steady_state steadystate_flag varobs bandpass "
    "bandpass.indicator bandpass.passband mode_file harvey_scale_factor occbin steadystate"
)
# These commands' `periods` and the like are their own.
_SHARING = words("steady stoch_simul estimation calib_smoother shock_decomposition periods")


class LastingOptions:
    def __init__(self) -> None:
        self._kept: syntax.Options = {}
        self._parameter_set: syntax.Options = {}
        self._coverage: syntax.Options = {}

    def of(self, name: str, own: syntax.Options) -> syntax.Options:
        """The options in force at a command, whose own are remembered."""
        inherited = dict(self._kept)
        if name != "stoch_simul":
            inherited.pop("periods", None)
            inherited.pop("order", None)
        if name == "identification":
            inherited.pop("ar", None)
        if name == "calib_smoother":
            self._parameter_set = {"parameter_set": own.get("parameter_set", "calibration")}
        if name == "shock_decomposition":
            self._parameter_set |= {key: own[key] for key in own if key == "parameter_set"}
            inherited |= self._parameter_set
        if name == "forecast":
            self._coverage |= {key: own[key] for key in own if key == "conf_sig"}
            inherited |= self._coverage
        if name == "estimation":
            self._kept["order"] = "1"
        if name in _SHARING:
            self._kept |= {k: v for k, v in own.items() if k in LASTING}
        return inherited | own

    def set_field(self, field: str, text: str | None, refusal: ModelError) -> bool:
        """`options_.field = text`, where None is not known. False if no result depends on it."""
        name = _FIELDS.get(field, field)
        if name not in (*LASTING, *_UNFOLLOWED):
            return False
        if text is None or name in _UNFOLLOWED:
            raise refusal
        self._kept[name] = text
        if name in _LASTING_FLAGS and text == "0":
            del self._kept[name]
        return True
