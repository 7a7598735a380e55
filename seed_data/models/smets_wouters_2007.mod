/*
 * Smets and Wouters (2007), "Shocks and Frictions in US Business Cycles: A Bayesian DSGE Approach",
 * American Economic Review 97(3). Numbers in the tags are those of the paper's equations.
 *
 * Variables are per cent deviations from the balanced growth path. The risk premium shock is scaled
 * by its effect on consumption. The calibration is the paper's posterior mode, and the priors are
 * those of its tables 1A and 1B.
 *
 * The file has no estimation command, so that Dynare runs it without a data file.
 */

var
    dy (long_name='Output growth')
    dc (long_name='Consumption growth')
    dinve (long_name='Investment growth')
    dw (long_name='Real wage growth')
    labobs (long_name='Hours, observed')
    pinfobs (long_name='Inflation, observed')
    robs (long_name='Policy rate, observed')

    output (long_name='Output')
    consumption (long_name='Consumption')
    investment (long_name='Investment')
    capital_value (long_name='Value of capital')
    capital (long_name='Installed capital')
    capital_used (long_name='Capital services')
    utilisation (long_name='Capital utilisation')
    rental (long_name='Rental rate of capital')
    hours (long_name='Hours')
    wage (long_name='Real wage')
    price_markup (long_name='Price markup')
    wage_markup (long_name='Wage markup')
    inflation (long_name='Inflation')
    rate (long_name='Policy rate')

    // The same economy with flexible prices and wages, and no markup shocks.
    output_flex (long_name='Potential output')
    consumption_flex investment_flex capital_value_flex capital_flex capital_used_flex
    utilisation_flex rental_flex hours_flex wage_flex
    real_rate_flex (long_name='Natural real rate')

    productivity premium spending efficiency policy price_push wage_push
;

varexo
    e_productivity (long_name='Productivity')
    e_premium (long_name='Risk premium')
    e_spending (long_name='Exogenous spending')
    e_efficiency (long_name='Investment')
    e_policy (long_name='Monetary policy')
    e_price (long_name='Price markup')
    e_wage (long_name='Wage markup')
;

parameters
    depreciation spending_share wage_markup_level goods_curvature labour_curvature
    adjustment_cost risk_aversion habit wage_stickiness labour_elasticity price_stickiness
    wage_indexation price_indexation utilisation_cost fixed_cost capital_share
    on_inflation smoothing on_gap on_gap_change
    mean_inflation impatience mean_hours trend_growth
    rho_productivity rho_premium rho_spending rho_efficiency rho_policy rho_price rho_wage
    ma_price ma_wage spending_on_productivity
;

// Fixed.
depreciation = 0.025;
spending_share = 0.18;
wage_markup_level = 1.5;
goods_curvature = 10;
labour_curvature = 10;

// Estimated.
adjustment_cost = 5.48;
risk_aversion = 1.39;
habit = 0.71;
wage_stickiness = 0.73;
labour_elasticity = 1.92;
price_stickiness = 0.65;
wage_indexation = 0.59;
price_indexation = 0.22;
utilisation_cost = 0.54;
fixed_cost = 1.61;
capital_share = 0.19;
on_inflation = 2.03;
smoothing = 0.81;
on_gap = 0.08;
on_gap_change = 0.22;
mean_inflation = 0.81;
impatience = 0.16;
mean_hours = -0.1;
trend_growth = 0.43;
rho_productivity = 0.95;
rho_premium = 0.18;
rho_spending = 0.97;
rho_efficiency = 0.71;
rho_policy = 0.12;
rho_price = 0.90;
rho_wage = 0.97;
ma_price = 0.74;
ma_wage = 0.88;
spending_on_productivity = 0.52;

model(linear);
    // The balanced growth path.
    #gross_growth = 1 + trend_growth/100;
    #real_return = (1 + impatience/100)*gross_growth^risk_aversion;
    #ahead = gross_growth/real_return;
    #rental_level = real_return - 1 + depreciation;
    #wage_level = (capital_share^capital_share*(1 - capital_share)^(1 - capital_share)
        /(fixed_cost*rental_level^capital_share))^(1/(1 - capital_share));
    #hours_to_capital = (1 - capital_share)/capital_share*rental_level/wage_level;
    #capital_to_output = fixed_cost*hours_to_capital^(capital_share - 1);
    #investment_share = (gross_growth - 1 + depreciation)*capital_to_output;
    #consumption_share = 1 - spending_share - investment_share;
    #rental_share = rental_level*capital_to_output;
    #earnings_to_consumption = (1 - capital_share)/capital_share*rental_share
        /(wage_markup_level*consumption_share);

    // The paper's coefficients.
    #lagged = habit/gross_growth;
    #c1 = lagged/(1 + lagged);
    #c2 = (risk_aversion - 1)*earnings_to_consumption/(risk_aversion*(1 + lagged));
    #c3 = (1 - lagged)/((1 + lagged)*risk_aversion);
    #i1 = 1/(1 + ahead);
    #i2 = i1/(gross_growth^2*adjustment_cost);
    #q1 = (1 - depreciation)/real_return;
    #z1 = (1 - utilisation_cost)/utilisation_cost;
    #k1 = (1 - depreciation)/gross_growth;
    #k2 = (1 - k1)/i2;
    #p1 = price_indexation/(1 + ahead*price_indexation);
    #p2 = ahead/(1 + ahead*price_indexation);
    #p3 = (1 - ahead*price_stickiness)*(1 - price_stickiness)/((1 + ahead*price_indexation)
        *price_stickiness*((fixed_cost - 1)*goods_curvature + 1));
    #w1 = 1/(1 + ahead);
    #w2 = (1 + ahead*wage_indexation)*w1;
    #w3 = wage_indexation*w1;
    #w4 = w1*(1 - ahead*wage_stickiness)*(1 - wage_stickiness)
        /(wage_stickiness*((wage_markup_level - 1)*labour_curvature + 1));

    [name='(1) Resources']
    output = consumption_share*consumption + investment_share*investment
        + rental_share*utilisation + spending;
    [name='(2) Consumption']
    consumption = c1*consumption(-1) + (1 - c1)*consumption(+1) + c2*(hours - hours(+1))
        - c3*(rate - inflation(+1)) + premium;
    [name='(3) Investment']
    investment = i1*investment(-1) + (1 - i1)*investment(+1) + i2*capital_value + efficiency;
    [name='(4) Value of capital']
    capital_value = q1*capital_value(+1) + (1 - q1)*rental(+1) - (rate - inflation(+1))
        + premium/c3;
    [name='(5) Production']
    output = fixed_cost*(capital_share*capital_used + (1 - capital_share)*hours + productivity);
    [name='(6) Capital services']
    capital_used = capital(-1) + utilisation;
    [name='(7) Utilisation']
    utilisation = z1*rental;
    [name='(8) Capital']
    capital = k1*capital(-1) + (1 - k1)*investment + k2*efficiency;
    [name='(9) Price markup']
    price_markup = capital_share*(capital_used - hours) + productivity - wage;
    [name='(10) Phillips curve']
    inflation = p1*inflation(-1) + p2*inflation(+1) - p3*price_markup + price_push;
    [name='(11) Rental rate']
    rental = hours - capital_used + wage;
    [name='(12) Wage markup']
    wage_markup = wage - labour_elasticity*hours
        - (consumption - lagged*consumption(-1))/(1 - lagged);
    [name='(13) Wages']
    wage = w1*wage(-1) + (1 - w1)*(wage(+1) + inflation(+1)) - w2*inflation + w3*inflation(-1)
        - w4*wage_markup + wage_push;
    [name='(14) Policy rule']
    rate = smoothing*rate(-1)
        + (1 - smoothing)*(on_inflation*inflation + on_gap*(output - output_flex))
        + on_gap_change*(output - output_flex - output(-1) + output_flex(-1)) + policy;

    // With flexible prices and wages, both markups are constant.
    output_flex = consumption_share*consumption_flex + investment_share*investment_flex
        + rental_share*utilisation_flex + spending;
    consumption_flex = c1*consumption_flex(-1) + (1 - c1)*consumption_flex(+1)
        + c2*(hours_flex - hours_flex(+1)) - c3*real_rate_flex + premium;
    investment_flex = i1*investment_flex(-1) + (1 - i1)*investment_flex(+1)
        + i2*capital_value_flex + efficiency;
    capital_value_flex = q1*capital_value_flex(+1) + (1 - q1)*rental_flex(+1) - real_rate_flex
        + premium/c3;
    output_flex = fixed_cost*(capital_share*capital_used_flex + (1 - capital_share)*hours_flex
        + productivity);
    capital_used_flex = capital_flex(-1) + utilisation_flex;
    utilisation_flex = z1*rental_flex;
    capital_flex = k1*capital_flex(-1) + (1 - k1)*investment_flex + k2*efficiency;
    wage_flex = capital_share*(capital_used_flex - hours_flex) + productivity;
    rental_flex = hours_flex - capital_used_flex + wage_flex;
    wage_flex = labour_elasticity*hours_flex
        + (consumption_flex - lagged*consumption_flex(-1))/(1 - lagged);

    productivity = rho_productivity*productivity(-1) + e_productivity;
    premium = rho_premium*premium(-1) + e_premium;
    spending = rho_spending*spending(-1) + e_spending + spending_on_productivity*e_productivity;
    efficiency = rho_efficiency*efficiency(-1) + e_efficiency;
    policy = rho_policy*policy(-1) + e_policy;
    price_push = rho_price*price_push(-1) + e_price - ma_price*e_price(-1);
    wage_push = rho_wage*wage_push(-1) + e_wage - ma_wage*e_wage(-1);

    // (15) Measurement, in per cent a quarter.
    dy = trend_growth + output - output(-1);
    dc = trend_growth + consumption - consumption(-1);
    dinve = trend_growth + investment - investment(-1);
    dw = trend_growth + wage - wage(-1);
    labobs = mean_hours + hours;
    pinfobs = mean_inflation + inflation;
    robs = 100*((1 + mean_inflation/100)*real_return - 1) + rate;
end;

steady_state_model;
    dy = trend_growth;
    dc = trend_growth;
    dinve = trend_growth;
    dw = trend_growth;
    labobs = mean_hours;
    pinfobs = mean_inflation;
    robs = 100*((1 + mean_inflation/100)*(1 + impatience/100)
        *(1 + trend_growth/100)^risk_aversion - 1);
end;

shocks;
    var e_productivity; stderr 0.45;
    var e_premium; stderr 0.24;
    var e_spending; stderr 0.52;
    var e_efficiency; stderr 0.45;
    var e_policy; stderr 0.24;
    var e_price; stderr 0.14;
    var e_wage; stderr 0.24;
end;

varobs dy dc dinve dw labobs pinfobs robs;

estimated_params;
    stderr e_productivity, inv_gamma_pdf, 0.1, 2;
    stderr e_premium, inv_gamma_pdf, 0.1, 2;
    stderr e_spending, inv_gamma_pdf, 0.1, 2;
    stderr e_efficiency, inv_gamma_pdf, 0.1, 2;
    stderr e_policy, inv_gamma_pdf, 0.1, 2;
    stderr e_price, inv_gamma_pdf, 0.1, 2;
    stderr e_wage, inv_gamma_pdf, 0.1, 2;
    rho_productivity, beta_pdf, 0.5, 0.2;
    rho_premium, beta_pdf, 0.5, 0.2;
    rho_spending, beta_pdf, 0.5, 0.2;
    rho_efficiency, beta_pdf, 0.5, 0.2;
    rho_policy, beta_pdf, 0.5, 0.2;
    rho_price, beta_pdf, 0.5, 0.2;
    rho_wage, beta_pdf, 0.5, 0.2;
    ma_price, beta_pdf, 0.5, 0.2;
    ma_wage, beta_pdf, 0.5, 0.2;
    spending_on_productivity, beta_pdf, 0.5, 0.2;
    adjustment_cost, normal_pdf, 4, 1.5;
    risk_aversion, normal_pdf, 1.5, 0.375;
    habit, beta_pdf, 0.7, 0.1;
    wage_stickiness, beta_pdf, 0.5, 0.1;
    labour_elasticity, normal_pdf, 2, 0.75;
    price_stickiness, beta_pdf, 0.5, 0.1;
    wage_indexation, beta_pdf, 0.5, 0.15;
    price_indexation, beta_pdf, 0.5, 0.15;
    utilisation_cost, beta_pdf, 0.5, 0.15;
    fixed_cost, normal_pdf, 1.25, 0.125;
    capital_share, normal_pdf, 0.3, 0.05;
    on_inflation, normal_pdf, 1.5, 0.25;
    smoothing, beta_pdf, 0.75, 0.1;
    on_gap, normal_pdf, 0.125, 0.05;
    on_gap_change, normal_pdf, 0.125, 0.05;
    mean_inflation, gamma_pdf, 0.625, 0.1;
    impatience, gamma_pdf, 0.25, 0.1;
    mean_hours, normal_pdf, 0, 2;
    trend_growth, normal_pdf, 0.4, 0.1;
end;

estimated_params_init(use_calibration);
end;

stoch_simul(order=1, irf=20, nograph) output consumption investment hours wage inflation rate;
