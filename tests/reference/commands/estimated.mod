// A unit root, trends in the data, and every command that needs data.
var drift cycle level prices;
varexo e_drift e_cycle e_prices;
parameters phi slope trend_growth target;

phi = 0.7; slope = 0.3; trend_growth = 0.5; target = 2;

model(linear);
    drift = drift(-1) + e_drift;
    cycle = phi*cycle(-1) + e_cycle;
    level = drift + cycle;
    prices - target = 0.5*(prices(+1) - target) + slope*cycle + e_prices;
end;

steady_state_model; prices = target; end;

shocks;
    var e_drift; stderr 0.3;
    var e_cycle; stderr 0.6;
    var e_prices; stderr 0.2;
end;

shock_groups;
    Supply = e_drift, e_prices;
end;

varobs level prices;
observation_trends; level (trend_growth); end;

estimated_params;
    phi, beta_pdf, 0.6, 0.15;
    slope, gamma_pdf, 0.25, 0.1;
    trend_growth, normal_pdf, 0.4, 0.2;
    target, normal_pdf, 2, 0.5;
    stderr e_drift, inv_gamma_pdf, 0.4, 0.3;
    stderr e_cycle, inv_gamma_pdf, 0.5, 0.3;
end;

estimation(datafile='estimated_data.csv', first_obs=3, diffuse_filter, mode_compute=4, mh_replic=0,
    optim=('TolFun', 1e-12), plot_priors=0, nograph, smoother, forecast=6, consider_all_endogenous);
kept.mode = [struct2cell(oo_.posterior_mode.parameters); struct2cell(oo_.posterior_mode.shocks_std)];
kept.deviations = [struct2cell(oo_.posterior_std_at_mode.parameters);
    struct2cell(oo_.posterior_std_at_mode.shocks_std)];
kept.log_posterior = oo_.posterior.optimization.log_density;
kept.laplace = oo_.MarginalDensity.LaplaceApproximation;
kept.smoothed = oo_.SmoothedVariables;
kept.smoothed_shocks = oo_.SmoothedShocks;
kept.forecast = oo_.forecast;

stoch_simul(order=1, irf=6, nograph);
kept.responses = oo_.irfs;
kept.variances = diag(oo_.var);

forecast(periods=4, nograph);
kept.later_forecast = oo_.forecast;

slope = 0.35;
conditional_forecast_paths; var level; periods 1:2; values 40; end;
conditional_forecast(parameter_set=posterior_mode, controlled_varexo=(e_cycle), periods=4,
    replic=100000);
kept.conditional = oo_.conditional_forecast.cond;

shock_decomposition(parameter_set=prior_mean, nograph) level prices;
kept.decomposition = squeeze(oo_.shock_decomposition(3, :, :));

phi = 0.4;
calib_smoother(datafile='estimated_data.csv', filtered_vars, diffuse_filter);
kept.calibrated_smoothed = oo_.SmoothedVariables;
kept.updated = oo_.UpdatedVariables;
kept.filtered = oo_.FilteredVariables;
