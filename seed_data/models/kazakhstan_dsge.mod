// A DSGE model of Kazakhstan, after Shults, "Bayesian dynamic stochastic general equilibrium model
// of Kazakhstan". The first 15 equations are those of its section "The final model", and a number
// in a tag is the paper's.
//
// Variables are deviations from trend in per cent. Rates are in points a quarter. Nothing closes
// foreign assets, so the solution has one unit root.
// docs/reference/kazakhstan.md lists each departure.

// 1 adds Brent, which moves foreign demand and the risk premium. The paper has no oil price.
@#ifndef oil_link
@#define oil_link = 0
@#endif

var
    output              (long_name='GDP')
    employment          (long_name='Employment')
    consumption         (long_name='Consumption')
    exports             (long_name='Exports')
    home_consumption    (long_name='Consumption of home goods')
    imports             (long_name='Consumption of imports')
    money               (long_name='Real money balances')
    real_wage           (long_name='Real wage')
    home_inflation      (long_name='Home goods inflation, quarterly')
    import_inflation    (long_name='Import inflation, quarterly')
    inflation           (long_name='CPI inflation, quarterly')
    marginal_cost       (long_name='Real marginal cost')
    policy_rate         (long_name='Policy rate, quarterly')
    real_exchange_rate  (long_name='Real exchange rate (up is weaker)')
    terms_of_trade      (long_name='Import over home prices')
    autonomous_demand   (long_name='Autonomous demand')
    consumption_shift   (long_name='Consumer demand shift')
    productivity        (long_name='Productivity')
    foreign_inflation   (long_name='World inflation, quarterly')
    foreign_demand      (long_name='Foreign demand')
    policy_shift        (long_name='Policy rate off its rule')
    foreign_rate        (long_name='World interest rate, quarterly')
    risk_premium        (long_name='Risk premium, quarterly')
    price_shift         (long_name='Price shift')
@#if oil_link
    oil_price           (long_name='Oil price')
@#endif
;

varexo
    e_demand            (long_name='Autonomous demand')
    e_consumption       (long_name='Consumer demand')
    e_productivity      (long_name='Productivity')
    e_foreign_inflation (long_name='World prices')
    e_foreign_demand    (long_name='Foreign demand')
    e_policy            (long_name='Policy rate')
    e_foreign_rate      (long_name='World interest rate')
    e_risk_premium      (long_name='Risk premium')
    e_price             (long_name='Prices')
@#if oil_link
    e_oil_price         (long_name='Oil price')
@#endif
;

parameters
    home_share            (long_name='Share of home consumer goods in GDP')
    export_share          (long_name='Share of exports in GDP')
    labour_elasticity     (long_name='Elasticity of GDP to labour')
    risk_aversion         (long_name='Inverse elasticity of intertemporal substitution')
    discount_rate         (long_name='Discount rate')
    export_elasticity     (long_name='Price elasticity of foreign demand')
    home_elasticity       (long_name='Price elasticity of home demand')
    money_curvature       (long_name='Curvature of the utility of money')
    money_rate_elasticity (long_name='Interest elasticity of money demand')
    inverse_frisch        (long_name='Inverse elasticity of labour supply')
    kappa                 (long_name='Slope of the Phillips curve')
    rho_import_inflation  (long_name='Inertia of import inflation')
    rho_home_inflation    (long_name='Inertia of home inflation')
    rule_inflation        (long_name='Policy response to inflation')
    rule_output           (long_name='Policy response to output')
    rho_rate              (long_name='Smoothing of the policy rate')
    country_risk          (long_name='Country risk')
    import_share          (long_name='Share of imports in consumption')
    habit                 (long_name='Inertia of consumption')
    rho_demand            (long_name='Persistence of autonomous demand')
    rho_consumption       (long_name='Persistence of consumer demand')
    rho_productivity      (long_name='Persistence of productivity')
    rho_foreign_inflation (long_name='Persistence of world inflation')
    rho_foreign_demand    (long_name='Persistence of foreign demand')
    rho_policy            (long_name='Persistence of the policy shock')
    rho_foreign_rate      (long_name='Persistence of the world rate')
    rho_price             (long_name='Persistence of the price shock')
    rho_risk_premium      (long_name='Persistence of the risk premium')
@#if oil_link
    rho_oil_price         (long_name='Persistence of the oil price')
    oil_on_demand         (long_name='Effect of oil on foreign demand')
    oil_on_risk           (long_name='Fall in the risk premium with oil')
@#endif
;

// The posterior means of Tables 1 and 2
home_share = 0.4059;
export_share = 0.3648;
labour_elasticity = 0.1014;
risk_aversion = 10.1981;
discount_rate = 0.0101;
export_elasticity = 1.2293;
home_elasticity = 1.0845;
money_curvature = 0.2991;
money_rate_elasticity = 0.0394;
inverse_frisch = 17.8772;
kappa = 2.0609;
rho_import_inflation = 0.0203;
rho_home_inflation = 0.009;
rule_inflation = 4.0241;
rule_output = 0.4683;
rho_rate = 0.2813;
country_risk = 0.0202;
import_share = 0.2967;
habit = 0.9368;
rho_demand = 0.5969;
rho_consumption = 0.0777;
rho_productivity = 0.8248;
rho_foreign_inflation = 0.6494;
rho_foreign_demand = 0.1068;
rho_policy = 0.9565;
rho_foreign_rate = 0.8983;
rho_price = 0.9881;

// Not in the paper
rho_risk_premium = 0.5;
@#if oil_link
rho_oil_price = 0.7;
oil_on_demand = 0.2;
oil_on_risk = 0.02;
@#endif

model(linear);
    # beta = exp(-discount_rate);
@#if oil_link
    # export_market = foreign_demand + oil_on_demand*oil_price;
    # extra_risk = risk_premium - 100*country_risk - oil_on_risk*oil_price;
@#else
    # export_market = foreign_demand;
    # extra_risk = risk_premium - 100*country_risk;
@#endif

    [name='Aggregate demand (29)']
    output = home_share*home_consumption + export_share*exports + autonomous_demand;

    [name='Aggregate supply (28)']
    output = productivity + labour_elasticity*employment;

    [name='IS curve (40)']
    consumption = habit*consumption(-1) + (1 - habit)*consumption(+1)
        + (inflation(+1) - policy_rate)/risk_aversion + consumption_shift;

    [name='Exports (36)']
    exports = export_elasticity*terms_of_trade + export_market;

    [name='Consumption of home goods (37)']
    home_consumption = consumption + home_elasticity*import_share*terms_of_trade;

    [name='Imports (38)']
    imports = consumption - home_elasticity*real_exchange_rate;

    [name='Money demand (27)']
    money = risk_aversion/money_curvature*consumption - money_rate_elasticity*policy_rate;

    [name='Labour supply (26)']
    inverse_frisch*employment = real_wage - risk_aversion*consumption;

    [name='Phillips curve (41)']
    home_inflation = kappa*marginal_cost + beta*home_inflation(+1)
        + rho_home_inflation*home_inflation(-1);

    [name='Import inflation (32)']
    import_inflation = rho_import_inflation*import_inflation(-1)
        + (1 - rho_import_inflation)*(real_exchange_rate - real_exchange_rate(-1) + inflation);

    [name='Consumer prices (34)']
    inflation = (1 - import_share)*home_inflation + import_share*import_inflation + price_shift;

    [name='Marginal cost (42)']
    marginal_cost = real_wage - output + employment;

    [name='Taylor rule (24)']
    policy_rate = (1 - rho_rate)*((1 + rule_inflation)*inflation + rule_output*output)
        + rho_rate*policy_rate(-1) + policy_shift;

    [name='Interest parity (39)']
    real_exchange_rate = real_exchange_rate(+1) + foreign_rate - foreign_inflation(+1)
        - (policy_rate - inflation(+1)) + extra_risk;

    [name='Terms of trade (35)']
    real_exchange_rate = (1 - import_share)*terms_of_trade;

    // The nine shocks. The tables' sizes are fractions for the first three, and then per cent.
    autonomous_demand = rho_demand*autonomous_demand(-1) + 100*e_demand;
    consumption_shift = rho_consumption*consumption_shift(-1) + 100*e_consumption;
    productivity = rho_productivity*productivity(-1) + 100*e_productivity;
    foreign_inflation = rho_foreign_inflation*foreign_inflation(-1) + e_foreign_inflation;
    foreign_demand = rho_foreign_demand*foreign_demand(-1) + e_foreign_demand;
    policy_shift = rho_policy*policy_shift(-1) + e_policy;
    foreign_rate = rho_foreign_rate*foreign_rate(-1) + e_foreign_rate;
    risk_premium = (1 - rho_risk_premium)*100*country_risk + rho_risk_premium*risk_premium(-1)
        + e_risk_premium;
    price_shift = rho_price*price_shift(-1) + e_price;
@#if oil_link
    oil_price = rho_oil_price*oil_price(-1) + e_oil_price;
@#endif
end;

// Every other variable rests at zero.
steady_state_model;
    risk_premium = 100*country_risk;
end;

varobs
@#if oil_link
    oil_price
@#endif
    foreign_rate output consumption inflation policy_rate real_exchange_rate;

// As in the paper's tables, the risk premium is constant unless oil moves it.
shocks;
    var e_demand;            stderr 0.0437;
    var e_consumption;       stderr 0.0141;
    var e_productivity;      stderr 0.0126;
    var e_foreign_inflation; stderr 0.3348;
    var e_foreign_demand;    stderr 0.1932;
    var e_policy;            stderr 0.6579;
    var e_foreign_rate;      stderr 0.3657;
    var e_price;             stderr 1.0896;
@#if oil_link
    var e_oil_price;         stderr 15;
@#endif
end;

estimated_params;
    // Table 1
    home_share,            beta_pdf, 0.41, 0.03;
    export_share,          beta_pdf, 0.38, 0.08;
    labour_elasticity,     beta_pdf, 0.185, 0.1;
    risk_aversion,         gamma_pdf, 1, 0.9;
    discount_rate,         beta_pdf, 0.01, 0.005;
    export_elasticity,     gamma_pdf, 1, 0.9;
    home_elasticity,       gamma_pdf, 1, 0.9;
    money_curvature,       gamma_pdf, 1/3, 0.3;
    money_rate_elasticity, gamma_pdf, 0.04, 0.03;
    inverse_frisch,        gamma_pdf, 3, 2.9;
    kappa,                 gamma_pdf, 0.132, 0.13;
    rho_import_inflation,  beta_pdf, 0.06, 0.05;
    rho_home_inflation,    beta_pdf, 0.01, 0.005;
    rule_inflation,        gamma_pdf, 2.5, 1;
    rule_output,           gamma_pdf, 0.5, 0.2;
    rho_rate,              beta_pdf, 0.75, 0.1;
    country_risk,          normal_pdf, 0.0193, 0.01;
    import_share,          beta_pdf, 0.128, 0.1;

    // Table 2
    habit,                 beta_pdf, 0.81, 0.1;
    rho_demand,            beta_pdf, 0.62, 0.2;
    rho_consumption,       beta_pdf, 0.08, 0.05;
    rho_productivity,      beta_pdf, 0.87, 0.07;
    rho_foreign_inflation, beta_pdf, 0.61, 0.14;
    rho_foreign_demand,    beta_pdf, 0.1, 0.05;
    rho_policy,            beta_pdf, 0.95, 0.02;
    rho_foreign_rate,      beta_pdf, 0.93, 0.05;
    rho_price,             beta_pdf, 0.65, 0.19;
    stderr e_demand,            inv_gamma_pdf, 0.02, inf;
    stderr e_consumption,       inv_gamma_pdf, 0.02, inf;
    stderr e_productivity,      inv_gamma_pdf, 0.06, inf;
    stderr e_foreign_inflation, inv_gamma_pdf, 0.43, inf;
    stderr e_foreign_demand,    inv_gamma_pdf, 0.39, inf;
    stderr e_policy,            inv_gamma_pdf, 0.1, inf;
    stderr e_foreign_rate,      inv_gamma_pdf, 1.6, inf;
    stderr e_price,             inv_gamma_pdf, 0.46, inf;
@#if oil_link

    // Not in the paper. The data decides the signs.
    rho_oil_price,         beta_pdf, 0.7, 0.15;
    oil_on_demand,         normal_pdf, 0.2, 0.3;
    oil_on_risk,           normal_pdf, 0.02, 0.05;
    stderr e_oil_price,    inv_gamma_pdf, 15, inf;
@#endif
end;

// At the prior means the model is indeterminate. These values only start the search.
estimated_params_init;
    risk_aversion, 5;
    stderr e_foreign_inflation, 2;
    stderr e_policy, 1;
    stderr e_foreign_rate, 0.5;
end;

steady;
check;
stoch_simul(order=1, irf=20, nograph);

// For any estimation: the unit root has no stationary distribution to start from.
options_.diffuse_filter = 1;
