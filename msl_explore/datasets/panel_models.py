"""Ready-made panel models: one fitted to bundled data, and one from published coefficients."""

from msl_explore.datasets.life_course import _IMACH
from msl_explore.datasets.sources import load
from msl_explore.estimate.panels.fit import PanelFit, fit_panel
from msl_explore.estimate.panels.model import PanelModel
from msl_explore.estimate.panels.panel import Panel


def disability_model() -> PanelModel:
    """The monthly logit model of the IMaCh manual (version 0.7, 2002), for ages 70 and over.

    Its states are healthy, disabled and dead. It has no covariance, and so gives no intervals.
    `disability` is the same model as yearly rates.
    """
    return PanelModel(_IMACH, "logit", step=1 / 12)


def heart_transplant_fit() -> PanelFit:
    """Constant rates between well, mild, severe and dead, fitted to ``heart_transplant_panel``.

    The disease moves one stage at a time, in either direction.
    """
    visits = load("heart_transplant_panel")
    panel = Panel.from_frame(visits.assign(age=visits["years"]), dated=["dead"])
    stages = [("well", "mild"), ("mild", "well"), ("mild", "severe"), ("severe", "mild")]
    deaths = [(state, "dead") for state in ("well", "mild", "severe")]
    return fit_panel(panel, stages + deaths, "constant")
