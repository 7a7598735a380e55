// A small New Keynesian model with constants, as the prior of a VAR.
var gap inflation rate demand cost observed_inflation observed_rate;
varexo e_demand e_cost e_policy;
parameters kappa sigma phi rho target;

kappa = 0.1; sigma = 1.5; phi = 1.7; rho = 0.6; target = 0.5;

model(linear);
    gap = 0.7*gap(+1) + 0.3*gap(-1) - (rate - inflation(+1))/sigma + demand;
    inflation = 0.99*inflation(+1) + kappa*gap + cost;
    rate = rho*rate(-1) + (1 - rho)*(phi*inflation + 0.2*gap) + e_policy;
    demand = 0.7*demand(-1) + e_demand;
    cost = 0.5*cost(-1) + e_cost - 0.2*e_cost(-1);
    observed_inflation = target + inflation;
    observed_rate = 1 + target + rate;
end;

shocks;
    var e_demand; stderr 0.5;
    var e_cost; stderr 0.2;
    var e_policy; stderr 0.1;
end;

varobs gap observed_inflation observed_rate;
estimated_params;
    kappa, gamma_pdf, 0.12, 0.05;
    phi, normal_pdf, 1.8, 0.2;
    target, normal_pdf, 0.6, 0.2;
    stderr e_demand, inv_gamma_pdf, 0.6, inf;
    stderr e_policy, inv_gamma_pdf, 0.15, inf;
    // WEIGHT
end;
