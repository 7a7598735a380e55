// Steady-state formulas that set a parameter, the built-in functions, and options that work in logs.
var d p m mix;
varexo e u;
parameters beta rho level scale;

beta = 0.95; rho = 0.8; level = 2;

model;
    log(d) = (1 - rho)*ln(level) + rho*log(d(-1)) + e;
    p/d^2 = beta*(p(+1) + scale*d(+1))/d(+1)^2;
    m = m(-1)^0.5*exp(u);
    mix = sqrt(d) + cbrt(p) + log10(d) + abs(-m) + sin(m)*cos(d) + tan(m/4) + asin(m/3) + acos(m/5)
        + atan(d) + erf(m) + normcdf(m) + normcdf(d, 1, 2) + normpdf(m) + normpdf(d, 0.5, 3)
        + max(d, m) + min(d, m) + d^m - m^-2 + sign(d)*(d > m) + (d <= m);
end;

steady_state_model;
    d = level;
    scale = (1 - beta)/beta*10;
    p = 10*d;
    m = 1;
    bell = normpdf(m) + normpdf(d, 0.5, 3) + normcdf(m) + normcdf(d, 1, 2) + erf(m);
    mix = bell + sqrt(d) + p^(1/3) + log10(d) + 1 + sin(1)*cos(d) + tan(1/4) + asin(1/3)
        + acos(1/5) + atan(d) + 2*d + 1;
end;

shocks;
    var e; stderr 0.02;
    var u; stderr 0.01;
end;

stoch_simul(order=1, irf=12, loglinear, nograph);

varobs p m;
estimated_params;
    rho, beta_pdf, 0.7, 0.1;
    level, gamma_pdf, 2, 0.2;
    stderr e, inv_gamma_pdf, 0.03, inf;
end;
estimated_params_init(use_calibration);
end;
estimation(datafile='data.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph, loglinear,
    smoother,
    consider_all_endogenous);
