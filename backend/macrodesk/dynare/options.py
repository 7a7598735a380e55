"""Which options of each command are followed, and the values that are more than one number."""

import re

from macrodesk.language.model import Model, Task
from macrodesk.language.options import LASTING

# These choose an algorithm or the display, so the results do not depend on them.
_IDLE = """
    aim_solver analytic_derivation analytic_derivation_mode colormap cova_compute dirname
    diffuse_kalman_tol dr dr_cycle_reduction_tol dr_display_tol dr_logarithmic_reduction_maxiter
    dr_logarithmic_reduction_tol fast_kalman_filter geweke_interval graph graph_format huge_number
    irf_plot_threshold k_order_solver kalman_algo kalman_tol lik_algo lyapunov lyapunov_doubling_tol
    lyapunov_fixed_point_tol markowitz maxit mcmc_jumping_covariance mh_init_scale mh_jscale
    mh_tune_guess mh_tune_jscale mode_check mode_check_neighbourhood_size
    mode_check_number_of_points mode_check_symmetric_plots no_identification_minimal
    no_identification_moments no_identification_reducedform no_identification_spectrum
    no_identification_strength no_init_estimation_check_first_obs no_posterior_kernel_density
    nodiagnostic nodisplay nograph noprint optim plot_priors posterior_graph posterior_nograph
    posterior_sampler_options print pruning qz_zero_threshold replic selected_variables_only
    silent_optimizer solve_algo sub_draws sylvester sylvester_fixed_point_tol taper_steps tex tolf
    tolx use_penalized_objective_for_hessian consider_all_endogenous consider_only_observed
    contemporaneous_correlation nocorr nodecomposition nofunctions homotopy_mode homotopy_steps
"""
_FOLLOWED = {
    "stoch_simul": "nomoments hp_ngrid",
    "estimation": "posterior_sampling_method load_mh_file moments_varendo filtered_vars conf_sig",
    "calib_smoother": "parameter_set filtered_vars",
    "shock_decomposition": "parameter_set use_shock_groups",
    "forecast": "conf_sig",
    "conditional_forecast": "parameter_set controlled_varexo conf_sig",
    "identification": "parameter_set",
}
_DEFAULTS = {"init_state": "0", "simul_replic": "1", "advanced": "0", "prior_mc": "1"}
_MOST_HORIZON = 10_000


def unfollowed(task: Task) -> list[str]:
    known = {*_IDLE.split(), *LASTING, *_FOLLOWED.get(task.name, "").split()}
    return [
        f"The option '{name}' is not supported, and is left out."
        for name, value in task.options.items()
        if name not in known and _DEFAULTS.get(name) != value
    ]


def names_in(task: Task, option: str) -> list[str]:
    return re.findall(r"\w+", task.options.get(option, ""))


def periods_in(model: Model, option: str) -> list[int]:
    """From a number, or a list with ranges such as [1 4:8]."""
    task, periods = model.simulation, list[int]()
    text = re.sub(r"\s*:\s*", ":", task.options.get(option, ""))
    for part in re.findall(r"[^\s,\[\]]+", text):
        found = re.fullmatch(r"([1-9][0-9]{0,4})(?::([1-9][0-9]{0,4}))?", part)
        if not found or int(found[2] or found[1]) > _MOST_HORIZON:
            message = f"'{option}' takes periods from 1 to {_MOST_HORIZON:,}, not '{part}'."
            raise model.source.error(message, task.position)
        periods += range(int(found[1]), int(found[2] or found[1]) + 1)
    return list(dict.fromkeys(periods))


def coverage(model: Model, default: float) -> float:
    share = model.real_option(model.simulation, "conf_sig", default)
    if not 0 < share < 1:
        raise model.source.error("'conf_sig' lies between 0 and 1.", model.simulation.position)
    return share
