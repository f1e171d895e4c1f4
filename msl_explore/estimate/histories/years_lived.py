"""The years that each person lived in each state."""

import numpy as np
import pandas as pd

from msl_explore.estimate.histories.histories import Histories
from msl_explore.estimate.histories.tabulation import require_histories


def years_lived(spells: Histories) -> pd.DataFrame:
    """The time for which each person was seen in each live state, person x state.

    If nobody is lost before the end, the mean of a column estimates the life table's
    expectancy, and the column itself shows the spread that the table cannot.
    Censored people count only as long as they were seen, and weights play no part.
    """
    require_histories(spells, "years_lived")
    shape = len(spells.ids), len(spells.live)
    cell = np.ravel_multi_index((spells.person, spells.origin), shape)
    years = np.bincount(cell, spells.stop - spells.start, shape[0] * shape[1]).reshape(shape)
    return pd.DataFrame(years, spells.ids.rename("id"), pd.Index(spells.live, name="state"))
