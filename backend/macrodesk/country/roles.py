"""The roles that a country's series can play."""

from typing import Literal, NamedTuple

# How its months make a quarter, and whether it has a logarithm, follow from this.
Kind = Literal["flow", "index", "price", "rate", "stock", "balance"]

PARTNER, INDICATOR, FUTURES = "partner_gdp", "indicator", "brent_futures"
NEEDED = ("real_gdp", "cpi")
# Several series may play these.
SHARED = (PARTNER, INDICATOR)
GROWTH_UNIT = "% on a year earlier"


class Role(NamedTuple):
    """`output` is the name, label and unit under which its forecast is reported, if it has one."""

    title: str
    kind: Kind
    output: tuple[str, str, str] | None = None

    @property
    def aggregation(self) -> Literal["sum", "end", "mean"]:
        if self.kind in ("flow", "balance"):
            return "sum"
        return "end" if self.kind == "stock" else "mean"

    @property
    def is_positive(self) -> bool:
        return self.kind not in ("rate", "balance")


ROLES = {
    "real_gdp": Role("Real GDP", "flow", ("gdp_growth", "GDP growth", GROWTH_UNIT)),
    "cpi": Role("Consumer prices", "index", ("cpi_inflation", "CPI inflation", GROWTH_UNIT)),
    "real_non_oil_gdp": Role(
        "Real non-oil GDP", "flow", ("non_oil_gdp_growth", "Non-oil GDP growth", GROWTH_UNIT)
    ),
    "brent": Role("Brent", "price", ("brent", "Brent", "US dollars a barrel")),
    "exchange_rate": Role(
        "Exchange rate", "price", ("exchange_rate", "Exchange rate", "Per US dollar")
    ),
    "policy_rate": Role("Policy rate", "rate", ("policy_rate", "Policy rate", "% a year")),
    FUTURES: Role("Brent futures curve", "price"),
    "food_price_index": Role("World food prices", "price"),
    "fed_funds_rate": Role("Federal funds rate", "rate"),
    PARTNER: Role("A partner's real GDP", "flow"),
    "industrial_production": Role("Industrial production", "index"),
    "nominal_gdp": Role("Nominal GDP", "flow"),
    "nominal_non_oil_gdp": Role("Nominal non-oil GDP", "flow"),
    "oil_production": Role("Oil production", "flow"),
    "government_spending": Role("Government spending", "flow"),
    "budget_balance": Role("Budget balance", "balance"),
    "oil_fund_transfers": Role("Oil fund's transfers", "balance"),
    "oil_fund": Role("Oil fund's assets", "stock"),
    "reserves": Role("Foreign reserves", "stock"),
    "food_cpi": Role("Consumer food prices", "index"),
    "non_food_cpi": Role("Consumer prices of non-food goods", "index"),
    "services_cpi": Role("Consumer prices of services", "index"),
    "us_cpi": Role("US consumer prices", "index"),
    "partner_cpi": Role("Partners' consumer prices", "index"),
    "consumption": Role("Consumption, at current prices", "flow"),
    "real_household_spending": Role("Real household spending", "flow"),
    "investment": Role("Investment, at current prices", "flow"),
    "exports": Role("Exports", "flow"),
    "imports": Role("Imports", "flow"),
    "nominal_wage": Role("Nominal wage", "index"),
    "lending_rate": Role("Lending rate", "rate"),
    "reserve_money": Role("Reserve money", "stock"),
    "net_foreign_assets": Role("Net foreign assets", "stock"),
    "neer": Role("Nominal effective exchange rate", "price"),
    "reer": Role("Real effective exchange rate", "price"),
    INDICATOR: Role("Monthly indicator", "rate"),
}
