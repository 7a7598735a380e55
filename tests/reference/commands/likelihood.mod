// Maximum likelihood, and a pair of parameters that only appear as a product.
var demand output;
varexo e_demand e_output;
parameters rho pass weight idle;

rho = 0.6; pass = 0.5; weight = 2; idle = 1;

model(linear);
    demand = rho*demand(-1) + e_demand;
    output = 0.4*output(+1) + pass*weight*demand + e_output + 0*idle;
end;

shocks; var e_demand; stderr 1; var e_output; stderr 0.5; end;
varobs demand output;

estimated_params;
    rho, 0.5, -0.99, 0.99;
    pass, 0.4;
    stderr e_demand, 0.8, 0.01, 10;
    stderr e_output, 0.8, 0.01, 10;
end;

identification(no_identification_strength, no_identification_minimal, nograph);
stoch_simul(order=1, irf=4, nograph);
kept.responses_after_identification = oo_.irfs;

estimation(datafile='likelihood_data.csv', mode_compute=4, optim=('TolFun', 1e-12), nograph,
    consider_all_endogenous);
kept.mode = [struct2cell(oo_.mle_mode.parameters); struct2cell(oo_.mle_mode.shocks_std)];
kept.deviations = [struct2cell(oo_.mle_std_at_mode.parameters);
    struct2cell(oo_.mle_std_at_mode.shocks_std)];

estimation(datafile='likelihood_data.csv', mode_compute=0, mode_file='likelihood/Output/likelihood_mode',
    smoother, nograph, consider_all_endogenous);
kept.smoothed_shocks = oo_.SmoothedShocks;
