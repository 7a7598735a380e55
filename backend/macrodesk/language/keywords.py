"""Dynare's statements, by what is done with them."""


def words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


DECLARATIONS = words(
    "var varexo varexo_det parameters varobs predetermined_variables trend_var log_trend_var"
)
COMMANDS = words(
    "steady check resid stoch_simul estimation calib_smoother shock_decomposition forecast "
    "conditional_forecast identification"
)
# No model can use these as names, so one of them shows that a semicolon or an `end` is missing.
COMMON_KEYWORDS = words(
    "var varexo parameters varobs predetermined_variables model initval steady_state_model shocks "
    "estimated_params estimated_params_init estimated_params_bounds shock_groups stoch_simul "
    "estimation steady check resid"
)

# Not carried out, and with no effect on the commands that are.
IDLE_COMMANDS = words(
    "bvar_density bvar_forecast collect_latex_files compilation_setup dsample dynasave dynatype "
    "evaluate_planner_objective extended_path generate_trace_plots "
    "initial_condition_decomposition model_comparison model_diagnostics model_info "
    "model_local_variable occbin_graph occbin_setup occbin_solver occbin_write_regimes osr_params "
    "perfect_foresight_setup perfect_foresight_solver planner_objective plot_conditional_forecast "
    "plot_shock_decomposition posterior_function print_bytecode_dynamic_model "
    "print_bytecode_static_model prior_function realtime_shock_decomposition rplot "
    "save_params_and_steady_state set_time simul squeeze_shock_decomposition trace_plot "
    "write_latex_definitions write_latex_dynamic_model write_latex_original_model "
    "write_latex_parameter_table write_latex_prior_table write_latex_static_model "
    "write_latex_steady_state_model"
)
IDLE_BLOCKS = words(
    "epilogue init2shocks irf_calibration matched_moments moment_calibration occbin_constraints "
    "optim_weights osr_params_bounds"
)

# Not carried out, although they change what later commands would give.
CHANGING_COMMANDS = words(
    "change_type discretionary_policy dynare_sensitivity histval_file initval_file "
    "markov_switching method_of_moments ms_estimation osr pac_model ramsey_model ramsey_policy "
    "sbvar smoother2histval svar trend_component_model var_expectation_model var_model"
)
CHANGING_BLOCKS = words(
    "filter_initial_state heteroskedastic_shocks homotopy_setup mshocks ramsey_constraints "
    "svar_identification"
)
