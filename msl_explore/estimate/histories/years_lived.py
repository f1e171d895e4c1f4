"""The years that each person lived in each state."""

import numpy as np
import pandas as pd

from msl_explore.base.arguments import aliases, require
from msl_explore.base.states import state_index
from msl_explore.estimate.histories.histories import Histories


@aliases(spells="histories")
def years_lived(histories: Histories) -> pd.DataFrame:
    """The time for which each person was seen in each live state, person x state.

    If nobody is lost before the end, the mean of a column estimates the life table's
    expectancy, and the column itself shows the spread that the table cannot.
    Censored people count only as long as they were seen, and weights play no part.

    Parameters
    ----------
    histories : Histories

    Examples
    --------
    >>> import pandas as pd
    >>> import msl_explore as msl
    >>> spells = {"id": [1, 2], "start": 0, "stop": [2, 4], "from": "alive", "to": "dead"}
    >>> histories = msl.Histories.from_frame(pd.DataFrame(spells))
    >>> msl.years_lived(histories)["alive"].to_dict()
    {1: 2.0, 2: 4.0}
    """
    require(histories, Histories, "years_lived")
    shape = len(histories.ids), len(histories.live)
    cell = np.ravel_multi_index((histories.person, histories.origin), shape)
    years = np.bincount(cell, histories.stop - histories.start, shape[0] * shape[1]).reshape(shape)
    return pd.DataFrame(years, histories.ids.rename("id"), state_index(histories.live))
