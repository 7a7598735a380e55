// The commands that need no data. The MATLAB lines keep Dynare's results.
var y c k z g tax growth_rate;
varexo e_z e_g e_tax;
varexo_det levy;
parameters alpha beta delta rho_z rho_g;

alpha = 0.33; beta = 0.99; delta = 0.025; rho_z = 0.9; rho_g = 0.7;

model;
    1/c = beta*((1 - tax(+1))*alpha*y(+1)/k + 1 - delta)/c(+1);
    y = exp(z)*k(-1)^alpha;
    k = (1 - delta)*k(-1) + y - c - 0.2*exp(g);
    z = rho_z*z(-1) + e_z;
    g = rho_g*g(-1) + e_g;
    tax = 0.5*tax(-1) + 0.5*levy + e_tax;
    growth_rate = 100*log(y/y(-2));
end;

initval; y = 2; c = 1; k = 15; levy = 0.1; end;
steady(tolf=1e-13);
kept.steady_state = oo_.steady_state(1:7);
check;
kept.roots = sort(abs(oo_.dr.eigval));

shocks;
    var e_z; stderr 0.01;
    var e_g; stderr 0.02;
    var e_tax; stderr 0.03;
    corr e_z, e_g = 0.3;
    var levy; periods 3:5, 8; values 0.2, 0.05;
end;

stoch_simul(order=1, irf=8, ar=3, conditional_variance_decomposition=[1 4:5], nograph) y c k;
kept.responses = oo_.irfs;
kept.covariance = oo_.var;
kept.autocorrelations = diag(oo_.autocorr{3});
kept.shares = oo_.variance_decomposition;
kept.shares_at_4 = squeeze(oo_.conditional_variance_decomposition(:, 2, :));

rho_z = 0.5;
oo_.irfs = struct();
stoch_simul(order=1, irf=8, hp_filter=1600, relative_irf, irf_shocks=(e_g)) y c k;
kept.relative_responses = oo_.irfs;
kept.hp_covariance = oo_.var;
kept.hp_autocorrelations = diag(oo_.autocorr{3});
kept.hp_shares = oo_.variance_decomposition;

options_.hp_filter = 0;
stoch_simul(order=1, bandpass_filter=[6 32]) y c k;
kept.band_covariance = oo_.var;

forecast(periods=10, conf_sig=0.68, nograph);
kept.forecast = oo_.forecast;

conditional_forecast_paths;
    var y; periods 1:2, 3; values 2.72, 2.7;
    var c; periods 1:2; values 1.95;
end;
conditional_forecast(parameter_set=calibration, controlled_varexo=(e_z, e_tax), periods=6,
    replic=100000);
kept.conditional = oo_.conditional_forecast.cond;
kept.unconditional = oo_.conditional_forecast.uncond;

histval; k(0) = 23; tax(0) = 0.12; z(0) = 0.02; y(0) = 2.9; y(-1) = 2.7; end;
forecast(periods=10, nograph);
kept.forecast_from_history = oo_.forecast;
conditional_forecast(parameter_set=calibration, controlled_varexo=(e_z, e_tax), periods=6,
    replic=100000);
kept.conditional_from_history = oo_.conditional_forecast.cond;
