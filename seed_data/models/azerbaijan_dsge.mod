// A DSGE model of Azerbaijan, after Huseynov and Ahmadov (2014), MPRA paper 78123.
//
// The paper prints nonlinear equations; these are their log-linear forms, and a number in a tag is
// the paper's. Variables are log deviations from trend (0.01 is one per cent), in real terms. Rates
// are quarterly. Shares are of quarterly non-oil GDP.
// docs/reference/azerbaijan.md lists each departure.

var
    output              (long_name='Non-oil GDP')
    consumption         (long_name='Consumption')
    investment          (long_name='Private investment')
    total_investment    (long_name='Total investment')
    capital             (long_name='Private capital')
    tobins_q            (long_name='Value of capital')
    rental_rate         (long_name='Rental rate of capital')
    marginal_utility    (long_name='Marginal utility')
    hours               (long_name='Hours worked')
    real_wage           (long_name='Real wage')
    marginal_cost       (long_name='Marginal cost')
    productivity        (long_name='Productivity')
    inflation           (long_name='CPI inflation, quarterly')
    home_inflation      (long_name='Non-oil inflation, quarterly')
    home_price          (long_name='Relative price of home goods')
    interest_rate       (long_name='Interest rate, quarterly')
    money               (long_name='Real reserve money')
    money_growth        (long_name='Money-growth rule')
    domestic_assets     (long_name='Net domestic assets')
    foreign_assets      (long_name='Net foreign assets')
    fx_absorption       (long_name='Currency market absorption')
    depreciation        (long_name='Depreciation, quarterly')
    real_exchange_rate  (long_name='Real exchange rate (up is weaker)')
    imports             (long_name='Imports')
    foreign_price       (long_name='Foreign price level')
    foreign_inflation   (long_name='Foreign inflation, quarterly')
    oil_price           (long_name='Oil price')
    oil_output          (long_name='Oil output')
    fund_transfers      (long_name='Oil fund transfers')
    gov_consumption     (long_name='Government consumption')
    gov_investment      (long_name='Government investment')
    public_capital      (long_name='Public capital')
    gov_deposits        (long_name='Government deposits')
    gov_spending_shift  (long_name='Unplanned government spending')
    investment_shift    (long_name='Investment efficiency')
    money_demand_shift  (long_name='Money demand shift')
    labour_shift        (long_name='Disutility of work')
    risk_premium        (long_name='Risk premium')
;

varexo
    e_oil_price         (long_name='Oil price')
    e_oil_output        (long_name='Oil output')
    e_technology        (long_name='Technology')
    e_cost              (long_name='Marginal cost')
    e_investment        (long_name='Investment efficiency')
    e_government        (long_name='Government spending')
    e_risk_premium      (long_name='Risk premium')
    e_labour            (long_name='Labour supply')
    e_money_demand      (long_name='Money demand')
    e_money_growth      (long_name='Money growth')
    e_exchange_rate     (long_name='Exchange rate')
    e_absorption        (long_name='Currency market')
    e_foreign_price     (long_name='Foreign prices')
    e_imports           (long_name='Imports')
;

parameters
    beta                (long_name='Discount factor')
    delta               (long_name='Depreciation of capital')
    capital_share       (long_name='Capital share')
    income_tax          (long_name='Income tax rate')
    home_share          (long_name='Home goods in consumption and investment')
    trade_elasticity    (long_name='Import elasticity')
    calvo_price         (long_name='Share of prices not reset')
    price_markup        (long_name='Price markup')
    wage_markup         (long_name='Wage markup')
    gov_share           (long_name='Government consumption to non-oil GDP')
    transfer_share      (long_name='Oil fund transfers to non-oil GDP')
    money_share         (long_name='Reserve money to non-oil GDP')
    nfa_share           (long_name='Net foreign assets to non-oil GDP')
    deposit_share       (long_name='Government deposits to non-oil GDP')
    windfall_invested   (long_name='Share of extra spending that is investment')
    rho_domestic_assets (long_name='Persistence of net domestic assets')
    kappa_money         (long_name='Inverse interest elasticity of money demand')
    habit               (long_name='Habit')
    risk_aversion       (long_name='Relative risk aversion')
    adjustment_cost     (long_name='Investment adjustment cost')
    inverse_frisch      (long_name='Inverse elasticity of labour supply')
    calvo_wage          (long_name='Share of wages not reset')
    wage_indexation     (long_name='Wage indexation')
    price_indexation    (long_name='Price indexation')
    public_capital_gain (long_name='Productivity of public capital')
    eta_inflation       (long_name='Money rule: response to inflation')
    eta_output          (long_name='Money rule: response to output')
    eta_depreciation    (long_name='Money rule: response to depreciation')
    spending_speed      (long_name='Share of extra transfers spent at once')
    crawl               (long_name='Exchange-rate response to inflation')
    nu_oil              (long_name='Currency absorption: response to oil revenue')
    nu_money            (long_name='Currency absorption: response to money')
    rho_investment      (long_name='Persistence: investment efficiency')
    rho_money_demand    (long_name='Persistence: money demand')
    rho_oil_price       (long_name='Persistence: oil price')
    rho_oil_output      (long_name='Persistence: oil output')
    rho_government      (long_name='Persistence: government spending')
    rho_depreciation    (long_name='Persistence: depreciation')
    rho_technology      (long_name='Persistence: technology')
    rho_risk_premium    (long_name='Persistence: risk premium')
    rho_labour          (long_name='Persistence: labour supply')
    rho_foreign_price   (long_name='Persistence: foreign prices')
    rho_money_growth    (long_name='Persistence: money growth')
    rho_deposits        (long_name='Persistence: government deposits')
    rho_absorption      (long_name='Persistence: currency absorption')
;

// The paper's calibration.
beta = 0.99;
delta = 0.05;
capital_share = 0.35;
income_tax = 0.14;
home_share = 0.5;
trade_elasticity = 4.7;
calvo_price = 0.5;

// Ratios of sums over 2003Q1-2014Q2.
gov_share = 0.21;
transfer_share = 0.27;
money_share = 1.11;
nfa_share = 1.12;
deposit_share = 0.27;

// Not in the paper or the data.
price_markup = 1.2;
wage_markup = 1.2;
windfall_invested = 0.5;
rho_domestic_assets = 0.9;

// The modes of the paper's Table 1.
kappa_money = 0.54;
habit = 0.14;
risk_aversion = 0.25;
adjustment_cost = 7.49;
inverse_frisch = 4.11;
calvo_wage = 0.68;
wage_indexation = 0.15;
price_indexation = 0.14;
public_capital_gain = 0.19;
eta_inflation = 0.38;
eta_output = 0.41;
eta_depreciation = 1.06;
rho_investment = 0.19;
rho_money_demand = 0.84;
rho_oil_price = 0.50;
rho_oil_output = 0.31;
rho_government = 0.55;
rho_depreciation = 0.68;

// Estimated, but not in Table 1: the prior means.
spending_speed = 0.7;
crawl = 0.1;
nu_oil = 0;
nu_money = 0;
rho_technology = 0.5;
rho_risk_premium = 0.5;
rho_labour = 0.5;
rho_foreign_price = 0.5;
rho_money_growth = 0.5;
rho_deposits = 0.75;
rho_absorption = 0.5;

model(linear);
    // The other shares follow from the steady state.
    # tax_share = income_tax*(1 - capital_share)/price_markup;
    # gov_investment_share = transfer_share + tax_share - gov_share;
    # investment_share = delta*capital_share/price_markup/(1/beta - 1 + delta);
    # basket_share = (1 - gov_share)/home_share;
    # consumption_share = basket_share - investment_share - gov_investment_share;
    # import_share = (1 - home_share)*basket_share;
    # price_slope = (1 - calvo_price)*(1 - beta*calvo_price)/calvo_price;
    # wage_slope = (1 - calvo_wage)*(1 - beta*calvo_wage)
        /(calvo_wage*(1 + inverse_frisch*wage_markup/(wage_markup - 1)));
    // Demand for the basket of home and imported goods.
    # basket = (consumption_share*consumption + investment_share*investment
        + gov_investment_share*gov_investment)/basket_share;

    // Households
    [name='Marginal utility (9)']
    marginal_utility = -risk_aversion/(1 - habit)*(consumption - habit*consumption(-1));

    [name='Money demand (10, 13)']
    money_demand_shift - kappa_money*money = marginal_utility
        + beta/(1 - beta)*(interest_rate + risk_premium);

    [name='Investment (11)']
    tobins_q + investment_shift = adjustment_cost
        *(investment - investment(-1) - beta*(investment(+1) - investment));

    [name='Value of capital (12)']
    tobins_q = marginal_utility(+1) - marginal_utility + beta*(1 - delta)*tobins_q(+1)
        + (1 - beta*(1 - delta))*rental_rate(+1);

    [name='Euler equation (13)']
    marginal_utility = marginal_utility(+1) + interest_rate + risk_premium - inflation(+1);

    [name='Private capital (7)']
    capital = (1 - delta)*capital(-1) + delta*(investment + investment_shift);

    [name='Wage Phillips curve (18, 20)']
    real_wage - real_wage(-1) + inflation - wage_indexation*inflation(-1)
        = beta*(real_wage(+1) - real_wage + inflation(+1) - wage_indexation*inflation)
        + wage_slope*(labour_shift + inverse_frisch*hours - marginal_utility - real_wage);

    // Non-oil firms
    [name='Production (21)']
    output = productivity + capital_share*capital(-1) + (1 - capital_share)*hours;

    [name='Productivity and public capital (22)']
    productivity = rho_technology*productivity(-1)
        + (1 - rho_technology)*public_capital_gain*public_capital + e_technology;

    [name='Factor demand (28, 29)']
    rental_rate + capital(-1) = real_wage + hours;

    [name='Marginal cost (30)']
    marginal_cost = capital_share*rental_rate + (1 - capital_share)*real_wage - productivity
        - home_price;

    [name='Price Phillips curve (33, 34)']
    home_inflation - price_indexation*home_inflation(-1)
        = beta*(home_inflation(+1) - price_indexation*home_inflation)
        + price_slope*(marginal_cost + e_cost);

    [name='Relative price of home goods']
    home_price = home_price(-1) + home_inflation - inflation;

    [name='Consumer prices (5)']
    home_share*home_price + (1 - home_share)*real_exchange_rate = 0;

    // Oil and the rest of the world
    [name='Oil output (41)']
    oil_output = rho_oil_output*oil_output(-1) + e_oil_output;

    [name='Oil price in dollars (42)']
    oil_price = rho_oil_price*oil_price(-1) + e_oil_price;

    [name='Foreign prices (44)']
    foreign_price = rho_foreign_price*foreign_price(-1) + e_foreign_price;

    [name='Foreign inflation']
    foreign_inflation = foreign_price - foreign_price(-1);

    [name='Real exchange rate (47)']
    real_exchange_rate = real_exchange_rate(-1) + depreciation + foreign_inflation - inflation;

    [name='Imports (3, 4, 53)']
    imports = basket - trade_elasticity*real_exchange_rate + e_imports;

    // The oil fund and the budget
    [name='The fund passes on all oil revenue (43, 49)']
    fund_transfers = real_exchange_rate + oil_price - foreign_price + oil_output;

    [name='Budget (50)']
    gov_share*(home_price + gov_consumption - gov_spending_shift)
        + gov_investment_share*gov_investment
        = tax_share*(real_wage + hours) + transfer_share*fund_transfers
        - deposit_share*(gov_deposits - gov_deposits(-1));

    [name='Government investment (51)']
    gov_investment_share*gov_investment = windfall_invested/(1 - windfall_invested)
        *gov_share*(gov_consumption - gov_spending_shift);

    [name='Public capital (52)']
    public_capital = (1 - delta)*public_capital(-1) + delta*gov_investment;

    [name='Government deposits (54)']
    deposit_share*gov_deposits = rho_deposits*deposit_share*gov_deposits(-1)
        + (1 - spending_speed)*transfer_share*fund_transfers;

    // The central bank
    [name='Balance sheet (55)']
    money_share*money = nfa_share*foreign_assets - deposit_share*gov_deposits + domestic_assets;

    [name='Net domestic assets (55)']
    domestic_assets = rho_domestic_assets*domestic_assets(-1)
        + (1 - rho_domestic_assets)*money_share*money_growth;

    [name='Money-growth rule (56)']
    money_growth = rho_money_growth*money_growth(-1) - (1 - rho_money_growth)
        *(eta_output*output + eta_inflation*inflation + eta_depreciation*depreciation)
        + e_money_growth;

    [name='Currency market absorption (57)']
    fx_absorption = rho_absorption*fx_absorption(-1)
        + nu_oil*(fund_transfers - home_price - output)
        + nu_money*(money - home_price - output) + e_absorption;

    [name='Intervention (58)']
    nfa_share*(foreign_assets - foreign_assets(-1) + inflation)
        = transfer_share*fund_transfers - import_share*(real_exchange_rate + imports)
        + (import_share - transfer_share)*fx_absorption;

    [name='Exchange-rate rule (59)']
    depreciation = rho_depreciation*depreciation(-1)
        + crawl*(1 - rho_depreciation)*(inflation - foreign_inflation) + e_exchange_rate;

    // Markets
    [name='Demand for home goods (75)']
    output = home_share*basket_share*(basket - trade_elasticity*home_price)
        + gov_share*gov_consumption;

    [name='Investment as the national accounts measure it']
    (investment_share + gov_investment_share)*total_investment
        = investment_share*investment + gov_investment_share*gov_investment;

    // Persistent disturbances
    [name='Unplanned government spending']
    gov_spending_shift = rho_government*gov_spending_shift(-1) + e_government;

    [name='Investment efficiency']
    investment_shift = rho_investment*investment_shift(-1) + e_investment;

    [name='Money demand shift']
    money_demand_shift = rho_money_demand*money_demand_shift(-1) + e_money_demand;

    [name='Disutility of work']
    labour_shift = rho_labour*labour_shift(-1) + e_labour;

    [name='Risk premium']
    risk_premium = rho_risk_premium*risk_premium(-1) + e_risk_premium;
end;

varobs
    oil_price oil_output foreign_inflation output consumption total_investment gov_consumption
    imports real_wage inflation home_inflation interest_rate money foreign_assets;

// Round sizes on the scale of quarterly log gaps. Table 1's are on another scale.
shocks;
    var e_oil_price;        stderr 0.15;
    var e_oil_output;       stderr 0.05;
    var e_technology;       stderr 0.02;
    var e_cost;             stderr 0.08;
    var e_investment;       stderr 0.05;
    var e_government;       stderr 0.05;
    var e_risk_premium;     stderr 0.005;
    var e_labour;           stderr 0.05;
    var e_money_demand;     stderr 0.05;
    var e_money_growth;     stderr 0.05;
    var e_exchange_rate;    stderr 0.01;
    var e_absorption;       stderr 0.08;
    var e_foreign_price;    stderr 0.005;
    var e_imports;          stderr 0.03;

    // Measurement errors
    var output;             stderr 0.01;
    var consumption;        stderr 0.03;
    var total_investment;   stderr 0.03;
    var gov_consumption;    stderr 0.03;
    var imports;            stderr 0.03;
    var real_wage;          stderr 0.015;
    var inflation;          stderr 0.004;
    var home_inflation;     stderr 0.02;
    var interest_rate;      stderr 0.002;
    var money;              stderr 0.04;
    var foreign_assets;     stderr 0.04;
end;

shock_groups;
    'Oil price' = e_oil_price;
    'Oil output' = e_oil_output;
    'Technology' = e_technology;
    'Marginal cost' = e_cost;
    'Investment efficiency' = e_investment;
    'Government spending' = e_government;
    'Money and exchange rate' = e_money_demand, e_money_growth, e_exchange_rate, e_absorption;
    'Other shocks' = e_risk_premium, e_labour, e_foreign_price, e_imports;
end;

estimated_params;
    // The priors of Table 1. The normal ones are cut off below, to keep their signs.
    kappa_money,         50, 0.01, 200, normal_pdf, 50, 15;
    habit,               beta_pdf, 0.7, 0.2;
    risk_aversion,       4, 0.01, 20, normal_pdf, 4, 1.5;
    adjustment_cost,     gamma_pdf, 10, 2.5;
    inverse_frisch,      4, 0.01, 20, normal_pdf, 4, 1.5;
    calvo_wage,          beta_pdf, 0.55, 0.2;
    wage_indexation,     beta_pdf, 0.4, 0.2;
    price_indexation,    beta_pdf, 0.4, 0.2;
    public_capital_gain, beta_pdf, 0.2, 0.05;
    eta_inflation,       gamma_pdf, 1, 0.8;
    eta_output,          gamma_pdf, 1, 0.8;
    eta_depreciation,    gamma_pdf, 1.5, 0.8;
    rho_investment,      beta_pdf, 0.5, 0.15;
    rho_money_demand,    beta_pdf, 0.75, 0.15;
    rho_oil_price,       beta_pdf, 0.5, 0.15;
    rho_oil_output,      beta_pdf, 0.5, 0.15;
    rho_government,      beta_pdf, 0.5, 0.15;
    rho_depreciation,    beta_pdf, 0.75, 0.15;
    stderr e_oil_price,     inv_gamma_pdf, 0.9, inf;
    stderr e_oil_output,    inv_gamma_pdf, 0.1, inf;
    stderr e_government,    inv_gamma_pdf, 0.1, inf;
    stderr e_cost,          inv_gamma_pdf, 0.5, inf;
    stderr e_investment,    inv_gamma_pdf, 0.1, inf;
    stderr e_exchange_rate, inv_gamma_pdf, 0.01, inf;

    // Not in Table 1. These follow the paper's rules of thumb where it has one.
    spending_speed,      beta_pdf, 0.7, 0.15;
    crawl,               beta_pdf, 0.1, 0.05;
    nu_oil,              normal_pdf, 0, 0.1;
    nu_money,            normal_pdf, 0, 0.1;
    rho_technology,      beta_pdf, 0.5, 0.15;
    rho_risk_premium,    beta_pdf, 0.5, 0.15;
    rho_labour,          beta_pdf, 0.5, 0.15;
    rho_foreign_price,   beta_pdf, 0.5, 0.15;
    rho_money_growth,    beta_pdf, 0.5, 0.15;
    rho_deposits,        beta_pdf, 0.75, 0.15;
    rho_absorption,      beta_pdf, 0.5, 0.15;
    stderr e_technology,    inv_gamma_pdf, 0.06, inf;
    stderr e_labour,        inv_gamma_pdf, 0.1, inf;
    stderr e_money_demand,  inv_gamma_pdf, 0.1, inf;
    stderr e_money_growth,  inv_gamma_pdf, 0.1, inf;
    stderr e_absorption,    inv_gamma_pdf, 0.1, inf;
    stderr e_imports,       inv_gamma_pdf, 0.1, inf;
    stderr e_risk_premium,  inv_gamma_pdf, 0.01, inf;
    stderr e_foreign_price, inv_gamma_pdf, 0.01, inf;

    // Measurement errors, at about half of each series' deviation, and a quarter for consumer
    // prices. Under looser priors an error and a shock can swap roles, which splits the posterior.
    stderr output,           gamma_pdf, 0.01, 0.0025;
    stderr consumption,      gamma_pdf, 0.03, 0.0075;
    stderr total_investment, gamma_pdf, 0.03, 0.0075;
    stderr gov_consumption,  gamma_pdf, 0.03, 0.0075;
    stderr imports,          gamma_pdf, 0.03, 0.0075;
    stderr real_wage,        gamma_pdf, 0.015, 0.00375;
    stderr inflation,        gamma_pdf, 0.004, 0.001;
    stderr home_inflation,   gamma_pdf, 0.02, 0.005;
    stderr interest_rate,    gamma_pdf, 0.002, 0.0005;
    stderr money,            gamma_pdf, 0.04, 0.01;
    stderr foreign_assets,   gamma_pdf, 0.04, 0.01;
end;

steady;
check;
stoch_simul(order=1, irf=40, nograph);
