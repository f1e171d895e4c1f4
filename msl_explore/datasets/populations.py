"""Bundled head counts and fertility, to go with the ready-made rates."""

import pandas as pd

from msl_explore.base.ages import AgeGrid
from msl_explore.datasets.sources import load


def two_regions_fertility() -> pd.DataFrame:
    """Daughters per woman-year in 1961, age x region, to go with `two_regions`."""
    return _by_region("daughters_rate")


def two_regions_population() -> pd.DataFrame:
    """Women in 1961, age x region, to go with `two_regions`. The last age, 85, is open."""
    return _by_region("population")


def _by_region(column: str) -> pd.DataFrame:
    rows = load("slovenia_1961")
    regions = {name: part[column].to_numpy() for name, part in rows.groupby("region", sort=False)}
    ages = AgeGrid.read(rows["age"].unique(), None).index
    return pd.DataFrame(regions, ages).rename_axis(columns="state")
