// A DSGE model of Iran, after Esmaeilipour Masouleh, Shirinbakhsh and Ebrahimi (2018), Iranian
// Journal of Trade Studies 87. The files of its two money-growth rules differ in one line.
//
// The paper prints nonlinear equations; these are their log-linear forms, and a number in a tag is
// the paper's. Variables are log deviations from trend (0.01 is one per cent), in real terms. Rates
// are quarterly.
// docs/reference/iran.md lists each departure.

// "current" is rule 34, on inflation and output. "forward" is rule 35, on expected inflation and
// the output gap.
@#define rule = "current"

// What balances the accounts. "spending": current government spending, as printed. "deposits":
// the government's deposits at the central bank, while current spending follows its own process.
@#ifndef closure
@#define closure = "deposits"
@#endif
@#if closure != "deposits" && closure != "spending"
@#error "The closure is deposits or spending."
@#endif

var
    output            (long_name='GDP')
    output_gap        (long_name='Output gap')
    consumption       (long_name='Consumption')
    investment        (long_name='Private investment')
    total_investment  (long_name='Total investment')
    capital           (long_name='Private capital')
    hours             (long_name='Hours worked')
    real_wage         (long_name='Real wage')
    rental_rate       (long_name='Rental rate of capital')
    marginal_cost     (long_name='Marginal cost')
    inflation         (long_name='Inflation, quarterly')
    money             (long_name='Real base money')
    money_growth      (long_name='Base money growth, quarterly')
    foreign_assets    (long_name='Net foreign assets')
    spending          (long_name='Government spending')
    public_investment (long_name='Public investment')
    public_capital    (long_name='Public capital')
    taxes             (long_name='Taxes')
@#if closure == "spending"
    current_spending  (long_name='Current spending (the residual)')
    deposits          (long_name='Government deposits')
@#else
    current_spending  (long_name='Current spending')
    deposits          (long_name='Government deposits (the residual)')
@#endif
    productivity      (long_name='Productivity')
    oil_revenue       (long_name='Oil revenue')
    exchange_rate     (long_name='Exchange rate (up is weaker)')
    inflation_target  (long_name='Inflation target, quarterly');

varexo
    e_oil               (long_name='Oil revenue')
    e_exchange_rate     (long_name='Exchange rate')
    e_money             (long_name='Money growth')
    e_technology        (long_name='Technology')
    e_public_investment (long_name='Public investment')
    e_target            (long_name='Inflation target')
@#if closure == "deposits"
    e_current_spending  (long_name='Current spending')
@#endif
;

parameters
    beta                  (long_name='Discount factor')
    risk_aversion         (long_name='Inverse elasticity of intertemporal substitution')
    money_curvature       (long_name='Inverse elasticity of money demand')
    inverse_frisch        (long_name='Inverse elasticity of labour supply')
    public_capital_gain   (long_name='Weight of public capital in production')
    capital_share         (long_name='Share of capital')
    rule_inflation        (long_name='Money response to inflation')
    rule_output           (long_name='Money response to output')
    rule_exchange_rate    (long_name='Money response to the exchange rate')
    calvo                 (long_name='Share of firms that cannot reprice')
    rho_target            (long_name='Persistence of the inflation target')
    rho_technology        (long_name='Persistence of technology')
    rho_money             (long_name='Smoothing of money growth')
    rho_public_investment (long_name='Persistence of public investment')
@#if closure == "deposits"
    rho_current_spending  (long_name='Persistence of current spending')
@#endif
    rho_oil rho_exchange_rate oil_on_investment gross_inflation money_ratio consumption_share
    investment_share spending_share current_share public_share foreign_share depreciation indexation;

// The posterior means of Table 3
@#if rule == "current"
beta = 0.9722; risk_aversion = 1.5194; money_curvature = 1.5743; inverse_frisch = 2.2686;
public_capital_gain = 0.1073; capital_share = 0.4132; calvo = 0.5698;
rule_inflation = -1.0373; rule_output = -2.7599; rule_exchange_rate = 0.7393; rho_money = 0.3425;
rho_target = 0.9984; rho_technology = 0.9997; rho_public_investment = 0.8225;
@#define sizes = [0.06805, 0.05475, 0.0088, 0.0067, 0.07407, 0.0433]
@#else
beta = 0.9745; risk_aversion = 1.5211; money_curvature = 1.5681; inverse_frisch = 2.264;
public_capital_gain = 0.1012; capital_share = 0.3962; calvo = 0.4643;
rule_inflation = -0.9389; rule_output = -0.0086; rule_exchange_rate = 0.7299; rho_money = 0.743;
rho_target = 0.9752; rho_technology = 0.9993; rho_public_investment = 0.8205;
@#define sizes = [0.06801, 0.05467, 0.0057, 0.0071, 0.07368, 0.0527]
@#endif

// Table 2
rho_oil = 0.92;
rho_exchange_rate = 0.876;
oil_on_investment = 0.42;
gross_inflation = 1.04757;
money_ratio = 239.43/417.62;
consumption_share = 0.517;
investment_share = 0.259;
spending_share = 0.224;
current_share = 0.7763;
public_share = 0.158;
foreign_share = 1.033;

// Not in the paper
depreciation = 0.042;
indexation = 0.5;
@#if closure == "deposits"
rho_current_spending = 0.5;
@#endif

model(linear);
    # holding = beta/gross_inflation;
    # tax_share = spending_share - money_ratio*(1 - 1/gross_inflation);

    // Households
    [name='Capital accumulation (4)']
    capital = (1 - depreciation)*capital(-1) + depreciation*investment;

    [name='Money demand (7, 8)']
    money_curvature*(1 - holding)*money
        = risk_aversion*consumption - holding*(risk_aversion*consumption(+1) + inflation(+1));

    [name='Labour supply (9)']
    inverse_frisch*hours = real_wage - risk_aversion*consumption;

    [name='Euler equation (7, 10)']
    risk_aversion*(consumption(+1) - consumption) = (1 - beta*(1 - depreciation))*rental_rate(+1);

    // Firms
    [name='Production (13)']
    output = productivity + capital_share*(capital(-1) + public_capital_gain*public_capital(-1))
        + (1 - capital_share)*hours;

    [name='Output over what usual hours would give']
    output_gap = (1 - capital_share)*hours;

    [name='Factor demands (16)']
    real_wage + hours = rental_rate + capital(-1);

    [name='Marginal cost (16)']
    marginal_cost = real_wage + hours - output;

    [name='Phillips curve (17, 18)']
    inflation - indexation*inflation(-1) = beta*(inflation(+1) - indexation*inflation)
        + (1 - calvo)*(1 - beta*calvo)/calvo*marginal_cost;

    // Government and central bank
    [name='Budget (20)']
    spending_share*spending
        = tax_share*taxes + money_ratio*(money - (money(-1) - inflation)/gross_inflation);

    [name='Government spending (21)']
    spending = current_share*current_spending + (1 - current_share)*public_investment;

    [name='Public capital (22)']
    public_capital = (1 - depreciation)*public_capital(-1) + depreciation*public_investment;

    [name='Public investment (23)']
    public_investment = rho_public_investment*public_investment(-1) + e_public_investment
        + oil_on_investment*e_oil;

    [name='Balance sheet (25)']
    money = foreign_share*foreign_assets - (foreign_share - 1)*deposits;

    [name='Foreign assets (28)']
    gross_inflation*foreign_assets
        = foreign_assets(-1) - inflation + (gross_inflation - 1)*(oil_revenue + exchange_rate);

@#if closure == "spending"
    [name='Government deposits (29)']
    gross_inflation*deposits
        = deposits(-1) - inflation + (gross_inflation - 1)*(oil_revenue + exchange_rate);
@#else
    [name='Current spending, in place of 29']
    current_spending = rho_current_spending*current_spending(-1) + e_current_spending;
@#endif

@#if rule == "current"
    [name='Money-growth rule (34)']
    money_growth = rho_money*money_growth(-1) + (1 - rho_money)*(
        rule_inflation*(inflation - inflation_target) + rule_output*output
        + rule_exchange_rate*exchange_rate) + e_money;
@#else
    [name='Money-growth rule (35)']
    money_growth = rho_money*money_growth(-1) + (1 - rho_money)*(
        rule_inflation*(inflation(+1) - inflation_target) + rule_output*output_gap
        + rule_exchange_rate*exchange_rate) + e_money;
@#endif

    [name='Money growth (36)']
    money_growth = money - money(-1) + inflation;

    // Markets
    [name='Total investment (30)']
    total_investment = public_share*public_investment + (1 - public_share)*investment;

    [name='Demand (31)']
    output = consumption_share*consumption + investment_share*investment + spending_share*spending;

    // Persistent disturbances
    [name='Technology (14)']
    productivity = rho_technology*productivity(-1) + e_technology;

    [name='Oil revenue (32)']
    oil_revenue = rho_oil*oil_revenue(-1) + e_oil;

    [name='Exchange rate (33)']
    exchange_rate = rho_exchange_rate*exchange_rate(-1) + e_exchange_rate;

    [name='Inflation target (37)']
    inflation_target = rho_target*inflation_target(-1) + e_target;
end;

varobs oil_revenue exchange_rate output inflation;

shocks;
    var e_oil;               stderr @{sizes[1]};
    var e_exchange_rate;     stderr @{sizes[2]};
    var e_money;             stderr @{sizes[3]};
    var e_technology;        stderr @{sizes[4]};
    var e_public_investment; stderr @{sizes[5]};
    var e_target;            stderr @{sizes[6]};
@#if closure == "deposits"
    var e_current_spending;  stderr 0.05;
@#endif
end;

estimated_params;
    // Table 3. It prints a deviation of 0.55 for technology, which no beta prior can have.
    beta,                  beta_pdf, 0.9745, 0.01;
    risk_aversion,         gamma_pdf, 1.5209, 0.054;
    money_curvature,       gamma_pdf, 1.3497, 0.0509;
    inverse_frisch,        gamma_pdf, 2.2156, 0.05;
    public_capital_gain,   normal_pdf, 0.0945, 0.01;
    capital_share,         beta_pdf, 0.4278, 0.02;
    rule_inflation,        normal_pdf, -0.9898, 0.0498;
    rule_output,           normal_pdf, -2.967, 0.1359;
    rule_exchange_rate,    normal_pdf, 0.6842, 0.051;
    calvo,                 beta_pdf, 0.5, 0.02;
    rho_target,            beta_pdf, 0.9, 0.035;
    rho_technology,        beta_pdf, 0.764, 0.055;
    rho_money,             beta_pdf, 0.3051, 0.0436;
    rho_public_investment, beta_pdf, 0.847, 0.01;
    stderr e_technology,        inv_gamma_pdf, 0.05, inf;
    stderr e_oil,               inv_gamma_pdf, 0.05, inf;
    stderr e_public_investment, inv_gamma_pdf, 0.05, inf;
    stderr e_exchange_rate,     inv_gamma_pdf, 0.05, inf;
    stderr e_money,             inv_gamma_pdf, 0.05, inf;
    stderr e_target,            inv_gamma_pdf, 0.05, inf;
@#if closure == "deposits"

    // Not in the paper
    rho_current_spending,      beta_pdf, 0.5, 0.15;
    stderr e_current_spending, inv_gamma_pdf, 0.05, inf;
@#endif
end;

steady;
check;
stoch_simul(order=1, irf=40, nograph);
