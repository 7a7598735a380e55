// Nonlinear, with a steady state sought from a rough guess and correlated shocks.
var y c k n z g annual_growth;
varexo e_z e_g;
parameters alpha beta delta psi rho_z rho_g share;
predetermined_variables k;

alpha = 0.33; beta = 0.99; delta = 0.025; psi = 1.8;
rho_z = 0.9; rho_g = 0.7; share = 0.2;

model;
    # return_on_capital = alpha*y(+1)/k(+1) + 1 - delta;
    [name='Euler']
    1/c = beta*return_on_capital/c(+1);
    psi*c/(1 - n) = (1 - alpha)*y/n;
    y = exp(z)*k^alpha*n^(1 - alpha);
    k(+1) = (1 - delta)*k + y - c - share*STEADY_STATE(y)*exp(g);
    z = rho_z*z(-1) + e_z;
    g = rho_g*g(-1) + e_g;
    annual_growth = 100*log(y/y(-4));
end;

initval;
    y = 1; c = 0.6; k = 8; n = 0.3;
end;
steady(tolf=1e-13);

shocks;
    var e_z; stderr 0.01;
    var e_g = 0.02^2;
    corr e_z, e_g = 0.3;
    var annual_growth; stderr 0.2;
end;

stoch_simul(order=1, irf=12, nograph);

varobs annual_growth c;
estimated_params;
    alpha, 0.31, normal_pdf, 0.3, 0.05;
    rho_z, 0.85, 0.1, 0.99, beta_pdf, 0.8, 0.1;
    rho_g, beta_pdf, 0.6, 0.2, -0.5, 0.95;
    psi, 2, gamma_pdf, 1.8, 0.3, 0.5;
    stderr e_z, 0.012, inv_gamma_pdf, 0.01, 0.005;
    stderr e_g, 0.03, inv_gamma2_pdf, 0.02, 0.01;
end;
estimation(datafile='data.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph,
    first_obs=3, nobs=50, presample=4, smoother,
    consider_all_endogenous);
