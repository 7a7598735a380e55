// A quarterly projection model of an oil exporter. docs/reference/projection-model.md gives the
// reason for each equation.
//
// Levels are 100 times logs, seasonally adjusted, and rates are in per cent a year. A rise in the
// exchange rate is a depreciation. As the family oil_exporter_qpm, it takes its long-run values,
// its shares, the regime and the size of its shocks from a country's data.

var
  brent (long_name='Brent')
  oil_trend (long_name='Lasting oil price')
  oil_gap (long_name='Oil price gap')
  food (long_name='World food prices')
  us_cpi (long_name='US consumer prices')
  us_inflation (long_name='US inflation')
  us_rate (long_name='Federal funds rate')
  oil_production (long_name='Oil production')
  output (long_name='Output')
  season (long_name='Shift in the seasons of output')
  gdp (long_name='Real GDP')
  gdp_rest (long_name='Rest of GDP')
  potential (long_name='Potential output')
  potential_growth (long_name='Potential growth')
  output_gap (long_name='Output gap')
  cpi (long_name='Consumer prices')
  food_cpi (long_name='Consumer food prices')
  food_push (long_name='Change in food prices beyond other prices')
  food_trend (long_name='Trend in the relative price of food')
  inflation (long_name='Inflation, quarterly at an annual rate')
  yearly_inflation (long_name='Inflation on a year earlier')
  core (long_name='Underlying inflation')
  target (long_name='Perceived inflation target')
  anchor (long_name='Nominal anchor')
  policy_rate (long_name='Policy rate')
  neutral_rate (long_name='Neutral real rate')
  rate_gap (long_name='Real rate gap')
  exchange_rate (long_name='Exchange rate')
  surprise_depreciation (long_name='Depreciation beyond its drift')
  official_rate (long_name='Official path of the exchange rate')
  market_rate (long_name='Market exchange rate')
  pressure (long_name='Pressure on the currency')
  premium (long_name='Risk premium')
  sentiment (long_name='Market sentiment')
  real_rate_trend (long_name='Trend of the real exchange rate')
  real_rate_gap (long_name='Real exchange rate gap')
  transfers (long_name='Transfers from the oil fund')
  transfer_gap (long_name='Transfer gap')
  spending (long_name='Government spending')
  spending_gap (long_name='Spending gap')
  fiscal_impulse (long_name='Fiscal impulse, % of output')
;

varexo
  e_oil (long_name='Oil price')
  e_food (long_name='World food prices')
  e_us_inflation (long_name='US inflation')
  e_us_rate (long_name='Federal funds rate')
  e_oil_production (long_name='Oil production')
  e_demand (long_name='Demand')
  e_noise (long_name='Shift in the seasons of output')
  e_potential (long_name='Level of potential output')
  e_growth (long_name='Potential growth')
  e_gdp (long_name='Rest of GDP')
  e_core (long_name='Cost push')
  e_price (long_name='One-off change in prices')
  e_harvest (long_name='Domestic food prices')
  e_food_trend (long_name='Trend in the relative price of food')
  e_target (long_name='Perceived inflation target')
  e_policy (long_name='Monetary policy')
  e_neutral (long_name='Neutral real rate')
  e_devaluation (long_name='Devaluation')
  e_premium (long_name='Risk premium')
  e_real_trend (long_name='Trend of the real exchange rate')
  e_transfers (long_name='Transfers from the oil fund')
  e_spending (long_name='Government spending')
;

parameters
  growth_ss (long_name='Long-run growth, % a year')
  inflation_ss (long_name='Long-run inflation, % a year')
  real_rate_ss (long_name='Long-run real interest rate, %')
  real_depreciation_ss (long_name='Long-run real depreciation, % a year')
  oil_growth_ss (long_name='Long-run growth of oil production, % a year')
  us_inflation_ss (long_name='Long-run US inflation, % a year')
  us_real_rate_ss (long_name='Long-run US real rate, %')
  control (long_name='Weight of the official exchange rate')
  pegged (long_name='1 under a peg')
  distrust (long_name='Devaluation that markets expect of a new peg, % a year')
  oil_share (long_name='Share of oil in GDP, beside non-oil output')
  oil_in_output (long_name='Share of oil in the output that is modelled')
  spending_share (long_name='Government spending over output')
  transfer_share (long_name='Transfers over output')
  oil_learning (long_name='Share of an oil gap that comes to look lasting')
  gap_lag (long_name='Demand: persistence')
  gap_lead (long_name='Demand: expectations')
  gap_rate (long_name='Demand: real rate gap')
  gap_real_rate (long_name='Demand: real exchange rate gap')
  gap_debts (long_name='Demand: dollar debts in a depreciation')
  gap_oil (long_name='Demand: oil price gap')
  gap_fiscal (long_name='Demand: fiscal impulse')
  potential_oil (long_name='Potential output: lasting oil price')
  core_lag (long_name='Inflation: persistence')
  core_lead (long_name='Inflation: expectations')
  core_second_round (long_name='Inflation: second-round effects')
  core_gap (long_name='Inflation: output gap')
  core_real_rate (long_name='Inflation: real exchange rate gap')
  pass_through (long_name='Prices: direct pass-through')
  food_weight (long_name='Prices: world food')
  food_share (long_name='Share of food in the basket')
  smoothing (long_name='Rule: smoothing')
  rule_inflation (long_name='Rule: expected inflation')
  rule_gap (long_name='Rule: output gap')
  rule_parity (long_name='Rule: weight of parity under a peg')
  looks_ahead (long_name='Parity: weight of the model-consistent rate')
  correction (long_name='Parity: expected correction of the real gap')
  premium_oil (long_name='Premium: oil price gap')
  real_trend_oil (long_name='Real exchange rate trend: lasting oil price')
  transfers_oil (long_name='Transfers: lasting oil price')
  transfers_spent (long_name='Share of a change in transfers that is spent')
  transfers_in_spending (long_name='Spending: transfers')
;

growth_ss = 3; inflation_ss = 4; real_rate_ss = 2; real_depreciation_ss = 0; oil_growth_ss = 0;
us_inflation_ss = 2; us_real_rate_ss = 1;
control = 0; pegged = 0; distrust = 0;
oil_share = 0.35; oil_in_output = 0; spending_share = 0.25; transfer_share = 0.1;
oil_learning = 0.1;
gap_lag = 0.75; gap_lead = 0.05; gap_rate = 0.08; gap_real_rate = 0.006; gap_debts = 0.05;
gap_oil = 0.011; gap_fiscal = 0.14; potential_oil = 0.02;
core_lag = 0.5; core_lead = 0.3; core_second_round = 0.1; core_gap = 0.08; core_real_rate = 0.025;
pass_through = 0.14; food_weight = 0.05; food_share = 0.4;
smoothing = 0.75; rule_inflation = 0.7; rule_gap = 0.25; rule_parity = 0.5;
looks_ahead = 0.6; correction = 0.05; premium_oil = 0.08; real_trend_oil = 0.25;
transfers_oil = 0.3; transfers_spent = 0.7; transfers_in_spending = 0.3;

model(linear);
  # drift = (anchor - us_inflation_ss + real_depreciation_ss)/4;

  // The world
  [name='Oil price'] brent = brent(-1) + e_oil;
  [name='Lasting oil price'] oil_trend = oil_trend(-1) + oil_learning*(brent - oil_trend(-1));
  [name='Oil price gap'] oil_gap = brent - oil_trend;
  [name='World food'] food = food(-1) + 0.15*(brent - brent(-1)) + e_food;
  [name='US inflation'] us_inflation = 0.5*us_inflation(-1) + 0.5*us_inflation_ss + e_us_inflation;
  [name='US prices'] us_cpi = us_cpi(-1) + us_inflation/4;
  [name='US rate'] us_rate = 0.95*us_rate(-1) + 0.05*(us_real_rate_ss + us_inflation_ss) + e_us_rate;

  // Output
  [name='Oil production'] oil_production = oil_production(-1) + oil_growth_ss/4 + e_oil_production;
  [name='Potential growth'] potential_growth = 0.9*potential_growth(-1) + 0.1*growth_ss + e_growth;
  [name='Potential output']
  potential = potential(-1) + potential_growth/4 + potential_oil*(oil_trend - oil_trend(-1))
    + oil_in_output*e_oil_production + e_potential;
  [name='Demand']
  output_gap = gap_lag*output_gap(-1) + gap_lead*output_gap(+1) - gap_rate*rate_gap(-1)
    + gap_real_rate*real_rate_gap(-1) - gap_debts*surprise_depreciation + gap_oil*oil_gap
    + gap_fiscal*fiscal_impulse + e_demand;
  [name='Output'] output = potential + output_gap + season;
  [name='Shifting seasons'] season = 0.7*season(-4) + e_noise;
  [name='GDP'] gdp = (1 - oil_share)*output + oil_share*oil_production + gdp_rest;
  [name='Rest of GDP'] gdp_rest = gdp_rest(-1) + e_gdp;

  // Prices
  [name='Phillips curve']
  core = core_lag*core(-1) + core_lead*core(+1) + (1 - core_lag - core_lead)*anchor
    + core_second_round*(inflation(-1) - core(-1)) + core_gap*output_gap
    + core_real_rate*real_rate_gap + e_core;
  [name='Consumer prices']
  cpi = cpi(-1) + core/4 + pass_through*(0.6*surprise_depreciation + 0.4*surprise_depreciation(-1))
    + food_share*food_push + e_price;
  [name='Food push'] food_push = food_weight/food_share*(food - food(-2))/2 + e_harvest;
  [name='Food prices']
  food_cpi = food_cpi(-1) + cpi - cpi(-1) + (1 - food_share)*food_push + food_trend;
  [name='Food trend'] food_trend = 0.8*food_trend(-1) + e_food_trend;
  [name='Inflation'] inflation = 4*(cpi - cpi(-1));
  [name='Yearly inflation'] yearly_inflation = cpi - cpi(-4);
  [name='Perceived target'] target = 0.95*target(-1) + 0.05*inflation_ss + e_target;
  [name='Anchor'] anchor = (1 - pegged)*target + pegged*(us_inflation_ss - real_depreciation_ss);

  // Monetary policy
  [name='Policy rule']
  policy_rate = smoothing*policy_rate(-1) + (1 - smoothing)*(
    (1 - rule_parity*control)*(neutral_rate + yearly_inflation(+3)
      + rule_inflation*(yearly_inflation(+3) - anchor) + rule_gap*output_gap)
    + rule_parity*control*(us_rate + premium + 4*drift)) + e_policy;
  [name='Neutral rate'] neutral_rate = 0.95*neutral_rate(-1) + 0.05*real_rate_ss + e_neutral;
  [name='Real rate gap'] rate_gap = policy_rate - core(+1) - neutral_rate;

  // The exchange rate
  [name='Official path'] official_rate = exchange_rate(-1) + drift + e_devaluation;
  [name='Interest parity']
  market_rate = looks_ahead*exchange_rate(+1) + (1 - looks_ahead)*(official_rate + drift)
    - correction*real_rate_gap + (us_rate + premium - policy_rate)/4;
  [name='Regime'] exchange_rate = control*official_rate + (1 - control)*market_rate;
  [name='Pressure'] pressure = market_rate - exchange_rate;
  [name='Surprise depreciation'] surprise_depreciation = exchange_rate - exchange_rate(-1) - drift;
  [name='Premium']
  premium = neutral_rate - us_real_rate_ss - real_depreciation_ss - premium_oil*oil_gap
    + distrust + sentiment;
  [name='Sentiment'] sentiment = 0.7*sentiment(-1) + e_premium;
  [name='Real exchange rate trend']
  real_rate_trend = real_rate_trend(-1) + real_depreciation_ss/4
    - real_trend_oil*(oil_trend - oil_trend(-1)) + e_real_trend;
  [name='Real exchange rate gap'] real_rate_gap = exchange_rate + us_cpi - cpi - real_rate_trend;

  // The budget. Transfers and spending are at current prices.
  [name='Transfers']
  transfers = transfers(-1) + core/4 + transfers_oil*(oil_trend - oil_trend(-1)) + e_transfers;
  [name='Transfer gap']
  transfer_gap = 0.92*transfer_gap(-1) + transfers_oil*(oil_trend - oil_trend(-1)) + e_transfers;
  [name='Spending']
  spending = spending(-1) + (core + potential_growth)/4
    + transfers_in_spending*(transfers - transfers(-1) - core/4) + e_spending;
  [name='Spending gap'] spending_gap = 0.92*spending_gap(-1) + e_spending;
  [name='Fiscal impulse']
  fiscal_impulse = spending_share*spending_gap + transfers_spent*transfer_share*transfer_gap;
end;

shocks;
  var e_oil; stderr 14;
  var e_food; stderr 4;
  var e_us_inflation; stderr 1.8;
  var e_us_rate; stderr 0.4;
  var e_oil_production; stderr 1.5;
  var e_demand; stderr 0.5;
  var e_noise; stderr 0.4;
  var e_potential; stderr 0.55;
  var e_growth; stderr 0.35;
  var e_gdp; stderr 0.6;
  var e_core; stderr 1.1;
  var e_price; stderr 0.4;
  var e_harvest; stderr 0.8;
  var e_food_trend; stderr 0.1;
  var e_target; stderr 0.3;
  var e_policy; stderr 0.6;
  var e_neutral; stderr 0.45;
  var e_devaluation; stderr 5;
  var e_premium; stderr 1;
  var e_real_trend; stderr 2.5;
  var e_transfers; stderr 8;
  var e_spending; stderr 3;
end;

shock_groups(name=causes);
  'Oil' = e_oil, e_oil_production;
  'The rest of the world' = e_food, e_us_inflation, e_us_rate;
  'Demand' = e_demand;
  'Supply' = e_noise, e_potential, e_growth, e_gdp;
  'Costs and prices' = e_core, e_price, e_target;
  'Domestic food' = e_harvest, e_food_trend;
  'Monetary policy' = e_policy, e_neutral;
  'Exchange rate' = e_devaluation, e_premium, e_real_trend;
  'Budget' = e_transfers, e_spending;
end;

varobs brent output cpi exchange_rate policy_rate;

// For the setting 'estimate', or for a bank's own copy of this file. The priors span other banks'
// calibrations.
estimated_params;
  gap_lag, beta_pdf, 0.75, 0.07;
  gap_rate, gamma_pdf, 0.08, 0.04;
  gap_oil, gamma_pdf, 0.011, 0.006;
  gap_debts, gamma_pdf, 0.05, 0.03;
  core_lag, beta_pdf, 0.5, 0.07;
  core_gap, gamma_pdf, 0.08, 0.04;
  core_real_rate, gamma_pdf, 0.025, 0.015;
  pass_through, gamma_pdf, 0.14, 0.05;
  smoothing, beta_pdf, 0.75, 0.05;
  rule_inflation, gamma_pdf, 0.7, 0.3;
  stderr e_demand, inv_gamma_pdf, 0.5, 0.5;
  stderr e_core, inv_gamma_pdf, 1.1, 1;
  stderr e_policy, inv_gamma_pdf, 0.6, 0.5;
  stderr e_devaluation, inv_gamma_pdf, 5, 4;
end;
