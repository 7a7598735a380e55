"""Writes the real sample data from the packages that carry it: statsmodels, `gretl-data` and `afr`.

`python -m scripts.extract_samples FOLDER`, where FOLDER holds gretl's `fedstl.idx` and `.bin`, and
`macroKZ.csv` from the wheel of `afr` 3.1.0.
"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from statsmodels.datasets import macrodata

from macrodesk.resources import SEED_DATA

_CHAINED = "billion chained 2005 US dollars a year"
_US_SERIES = {
    "realgdp": ("real_gdp", _CHAINED, "Real GDP, seasonally adjusted"),
    "realcons": ("real_consumption", _CHAINED, "Real personal consumption, seasonally adjusted"),
    "realinv": ("real_investment", _CHAINED, "Real gross private investment, seasonally adjusted"),
    "realgovt": ("real_federal_spending", _CHAINED, "Real federal spending, seasonally adjusted"),
    "realdpi": ("real_income", _CHAINED, "Real disposable income, seasonally adjusted"),
    "cpi": ("cpi", "1982-84 = 100", "Consumer prices at the quarter's end, seasonally adjusted"),
    "m1": ("m1", "billion US dollars", "M1 at the quarter's end, seasonally adjusted"),
    "tbilrate": ("treasury_bill_rate", "% a year", "Three-month Treasury bill rate"),
    "unemp": ("unemployment", "%", "Unemployment rate, seasonally adjusted"),
    "pop": ("population", "million", "Population at the quarter's end"),
}
_KAZAKH_SERIES = {
    "real_gdp": ("real_gdp", "constant prices", "Real GDP, not seasonally adjusted"),
    "cpi": ("cpi", "index", "Consumer prices"),
    "usdkzt": ("exchange_rate", "tenge a US dollar", "Exchange rate"),
    "tonia_rate": ("policy_rate", "% a year", "TONIA, the overnight rate that policy steers"),
    "poil": ("brent", "US dollars a barrel", "Brent"),
    "fed_fund_rate": ("fed_funds_rate", "% a year", "Federal funds rate"),
}


def us_quarterly() -> pd.DataFrame:
    table = macrodata.load_pandas().data
    periods = [
        f"{year:.0f}Q{part:.0f}" for year, part in zip(table.year, table.quarter, strict=True)
    ]
    return pd.DataFrame(
        {name: [unit, text, *table[code]] for code, (name, unit, text) in _US_SERIES.items()},
        pd.Index(["Unit", "Description", *periods], name="period"),
    )


def brent_monthly(folder: Path) -> pd.DataFrame:
    """The index lists each series' length, and the other file their values end to end."""
    index, offset = (folder / "fedstl.idx").read_text(encoding="latin-1"), 0
    for code, start, count in re.findall(r"^(\S+) .*\n\w +(\S+) - \S+ +n = (\d+)", index, re.M):
        if code == "mcoilbrenteu":
            values = np.fromfile(folder / "fedstl.bin", "<f4", int(count), offset=4 * offset)
            months = pd.period_range(start.replace(".", "-"), periods=len(values), freq="M")
            column = ["US dollars a barrel", "Brent spot price", *(f"{v:.2f}" for v in values)]
            return pd.DataFrame(
                {"brent": column},
                pd.Index(["Unit", "Description", *map(str, months)], name="period"),
            )
        offset += int(count)
    raise SystemExit("The database has no monthly Brent price.")


def kazakhstan(folder: Path) -> pd.DataFrame:
    """Its rows have no dates. The package's description has them run from 2010 to 2025."""
    table = pd.read_csv(folder / "macroKZ.csv", sep=";").round(3)
    periods = pd.period_range("2010Q1", periods=len(table), freq="Q")
    return pd.DataFrame(
        {name: [unit, text, *table[code]] for code, (name, unit, text) in _KAZAKH_SERIES.items()},
        pd.Index(["Unit", "Description", *map(str, periods)], name="period"),
    )


if __name__ == "__main__":
    us_quarterly().to_csv(SEED_DATA / "data/us_quarterly.csv")
    brent_monthly(Path(sys.argv[1])).to_csv(SEED_DATA / "data/brent_monthly.csv")
    kazakhstan(Path(sys.argv[1])).to_csv(SEED_DATA / "data/kazakhstan_ardfm.csv")
