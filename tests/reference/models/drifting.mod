// A unit root, a wide start for the filter, and demeaned data.
var drift cycle level change;
varexo e_trend e_cycle;
parameters phi1 phi2;

phi1 = 1.2; phi2 = -0.4;

model(linear);
    drift = drift(-1) + e_trend;
    cycle = phi1*cycle(-1) + phi2*cycle(-2) + e_cycle;
    level = drift + cycle;
    change = cycle - 0.5*cycle(-1) + 0.2*change(+1);
end;

shocks;
    var e_trend; stderr 0.3;
    var e_cycle; stderr 0.6;
end;

stoch_simul(order=1, irf=12, nograph);

varobs level change;
estimated_params;
    phi1, normal_pdf, 1.1, 0.2;
    stderr e_trend, inv_gamma_pdf, 0.4, inf;
    stderr change, inv_gamma_pdf, 0.2, inf;
end;
estimation(datafile='data.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph, lik_init=2,
    prefilter=1, presample=2, smoother,
    consider_all_endogenous);
