"""What every table that follows a cohort through the states shows of it."""

from typing import Any

import pandas as pd

from msl_explore.base.ages import AgeGrid, age_index
from msl_explore.base.arrays import Array
from msl_explore.base.display import Displayed


class Cohort(Displayed):
    """Labels a table's radix and survivors. The table itself computes them."""

    grid: AgeGrid
    live: tuple[str, ...]
    states: tuple[str, ...]
    _radix: Array
    _l: Any  # an Array, (ages + 1, states), which a table may compute only when first asked

    @property
    def radix(self) -> pd.Series:
        """People in each live state at the first age."""
        return pd.Series(self._radix.copy(), self._by_state, name="radix")

    @property
    def survivors(self) -> pd.DataFrame:
        """l(x): people in each live state at each exact age, the end of a closed table included."""
        return self.occupancy.iloc[:, : len(self.live)]

    @property
    def occupancy(self) -> pd.DataFrame:
        """`survivors` with the absorbing states too, so that each row sums to the radix."""
        ages = self.grid.starts if self.grid.is_open else self.grid.edges
        states = pd.Index(self.states, name="state")
        return pd.DataFrame(self._l[: len(ages)].copy(), age_index(ages), states)

    @property
    def _by_state(self) -> pd.Index:
        return pd.Index(self.live, name="state")
