// Linear, with long leads and lags, shocks with leads and lags, and constants.
var gap inflation rate demand cost observed_inflation observed_rate;
varexo e_demand e_cost e_policy;
parameters beta kappa sigma phi rho target;

beta = 0.99; kappa = 0.1; sigma = 1.5; phi = 1.7; rho = 0.6; target = 0.5;

model(linear);
    gap = 0.6*gap(+1) + 0.3*gap(-1) + 0.05*gap(-3) - (rate - inflation(+1))/sigma + demand;
    inflation = beta*inflation(+1) + kappa*gap + cost;
    rate = rho*rate(-1) + (1 - rho)*phi*(inflation(+1) + inflation(+2) + inflation(+3))/3
        + 0.1*gap + e_policy + 0.3*e_policy(-2);
    demand = 0.7*demand(-1) + e_demand + 0.5*e_demand(+1);
    cost = 0.5*cost(-1) + e_cost - 0.2*e_cost(-1);
    observed_inflation = target + inflation;
    observed_rate = target + 100*(1/beta - 1) + rate;
end;

shocks;
    var e_demand; stderr 0.5;
    var e_cost; stderr 0.2;
    var e_policy; stderr 0.1;
    var e_demand, e_policy = 0.01;
end;

stoch_simul(order=1, irf=12, nograph);

varobs gap observed_inflation observed_rate;
estimated_params;
    kappa, weibull_pdf, 0.12, 0.05;
    sigma, uniform_pdf, , , 0.5, 3;
    phi, uniform_pdf, 1.8, 0.3;
    target, normal_pdf, 0.6, 0.2;
    stderr e_demand, inv_gamma1_pdf, 0.6, inf;
    stderr e_policy, inv_gamma_pdf, 0.15, 2, 0.02;
    stderr gap, gamma_pdf, 0.1, 0.05;
    stderr observed_rate, gamma_pdf, 0.05, 0.02;
    corr e_demand, e_cost, normal_pdf, 0.2, 0.3;
    corr gap, observed_rate, beta_pdf, 0.1, 0.3, -1, 1;
end;
estimated_params_init;
    phi, 1.6;
end;
estimated_params_bounds;
    target, 0, 2;
end;
estimation(datafile='data.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph, smoother,
    consider_all_endogenous);
