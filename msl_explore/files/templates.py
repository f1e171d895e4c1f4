"""Small files to copy and fill in, one for each layout that `read_file` reads."""

from pathlib import Path

from msl_explore.base.errors import unknown

_FOLDER = Path(__file__).with_name("examples")
TEMPLATES = tuple(sorted(file.stem for file in _FOLDER.glob("*.csv")))


def template(name: str = "rates") -> Path:
    """Where a template lies on this computer. Copy it, and replace its illustrative numbers.

    Parameters
    ----------
    name : str
        "rates", "rates_by_move", "events_and_exposure", "probabilities", "duration_rates",
        "life_table", "prevalence", "histories" or "panel".

    Examples
    --------
    >>> import msl_explore as msl
    >>> msl.read_file(msl.template("histories")).kind
    'histories'
    """
    if name not in TEMPLATES:
        raise unknown("template", name, TEMPLATES)
    return _FOLDER / f"{name}.csv"
