"""What a heading says of a series, in English, Russian, Azerbaijani, Persian, Arabic, Spanish and
French."""

import re
import tomllib
from functools import cache
from pathlib import Path

from macrodesk.country.roles import FUTURES, PARTNER, ROLES
from macrodesk.series.published.words import fold

_TERMS = tomllib.loads(Path(__file__).with_name("terms.toml").read_text(encoding="utf-8"))
# For each role: the terms that its heading has, as alternatives, and those that it must not have.
_HOME = "us abroad world part"
_RULES = {
    "real_gdp": (["gdp real", "gdp change"], f"{_HOME} nominal non_oil oil government"),
    "real_non_oil_gdp": (["gdp non_oil real", "gdp non_oil change"], f"{_HOME} nominal"),
    "nominal_gdp": (["gdp nominal"], f"{_HOME} real non_oil oil government"),
    "nominal_non_oil_gdp": (["gdp non_oil nominal"], f"{_HOME} real"),
    PARTNER: (["gdp us", "gdp abroad", "gdp world"], "part nominal"),
    "cpi": (["cpi"], f"{_HOME} cpi_part food gdp spending lending"),
    "food_cpi": (["cpi food"], f"{_HOME} cpi_part"),
    "non_food_cpi": (["cpi non_food"], f"{_HOME} services"),
    "services_cpi": (["cpi services"], f"{_HOME} food non_food"),
    "us_cpi": (["cpi us"], "cpi_part food"),
    "partner_cpi": (["cpi abroad"], "cpi_part food"),
    "food_price_index": (["food world"], "cpi"),
    "brent": (["brent", "oil price"], "futures other_crude gdp production exports non_oil real"),
    FUTURES: (["brent futures", "oil futures"], "other_crude"),
    "exchange_rate": (["exchange"], "effective not_dollar real reserves"),
    "neer": (["effective nominal"], "real"),
    "reer": (["effective real"], ""),
    "policy_rate": (["policy"], "us fed abroad"),
    "fed_funds_rate": (["fed"], ""),
    "lending_rate": (["lending interest"], ""),
    "industrial_production": (["industry production"], f"{_HOME} oil gdp"),
    "oil_production": (["oil production"], "gdp non_oil price world"),
    "government_spending": (["government spending"], "real part"),
    "budget_balance": (["government balance"], "part non_oil"),
    "oil_fund_transfers": (["fund transfer"], ""),
    "oil_fund": (["fund"], "transfer fed"),
    "reserves": (["reserves"], "oil base_money fund"),
    "reserve_money": (["base_money"], "real"),
    "net_foreign_assets": (["net_foreign"], ""),
    "consumption": (["consumption"], "real government cpi part"),
    "real_household_spending": (["consumption real"], "government cpi part"),
    "investment": (["investment"], "real abroad part"),
    "exports": (["exports"], "real oil price part effective"),
    "imports": (["imports"], "real oil price part effective"),
    "nominal_wage": (["wage"], "real"),
}
# These may be the role, and are asked about.
_PERHAPS = {
    "real_gdp": (["gdp"], f"{_HOME} nominal non_oil oil government"),
    "real_non_oil_gdp": (["gdp non_oil"], f"{_HOME} nominal"),
    "policy_rate": (["interest"], "us fed abroad lending"),
    "brent": (["other_crude"], "futures"),
}
# A unit such as "US dollars" does not make a series American.
_DOLLARS = re.compile(
    fold("us dollars?|us \\$|долл\\w* сша|abş dollar\\w*|دلار آمریکا|دولار أمريكي")
)
_PAIR = re.compile(r"\b(usd ?(?!per|mil|bil|mln|bln|bbl)[a-z]{3})\b")
_ADJUSTED_NAME = re.compile(r"_sa$")


def terms_in(heading: str) -> set[str]:
    text = " ".join(re.findall(r"[^\W_]+", _DOLLARS.sub("dollar", fold(heading))))
    found = {term for term in _TERMS if _pattern(term).search(text)}
    if _PAIR.fullmatch(text):
        found.add("exchange")
    return found - ({"adjusted"} if "unadjusted" in found else set())


def named_role(name: str) -> str | None:
    """The role whose own name it has. `china_real_gdp` and the like are partners'."""
    plain = _ADJUSTED_NAME.sub("", name.strip().lower())
    if plain in ROLES:
        return plain
    return (
        PARTNER
        if plain.endswith("_real_gdp") and terms_in(plain) & {"us", "abroad", "world"}
        else None
    )


def roles_for(terms: set[str]) -> tuple[list[str], list[str]]:
    """The roles that a heading with these terms names, and those that it may."""

    def matching(rules: dict[str, tuple[list[str], str]]) -> list[str]:
        return [
            role
            for role, (choices, barred) in rules.items()
            if any(terms >= set(each.split()) for each in choices)
            and not terms & set(barred.split())
        ]

    sure = matching(_RULES)
    return sure, [] if sure else matching(_PERHAPS)


@cache
def _pattern(term: str) -> re.Pattern[str]:
    parts = []
    for phrase in map(fold, _TERMS[term]):
        start = "" if "\u0600" <= phrase[0] <= "\u06ff" else r"\b"
        parts.append(start + re.escape(phrase.rstrip(".")) + r"\b" * phrase.endswith("."))
    return re.compile("|".join(parts))
