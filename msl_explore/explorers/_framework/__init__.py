"""What all explorers share: controls, one figure, its moving layers, and the buttons."""

from msl_explore.explorers._framework.function import ExplorerFunction
from msl_explore.explorers._framework.scene import Scene, Settings
from msl_explore.explorers._framework.stage import Stage

__all__ = ["ExplorerFunction", "Scene", "Settings", "Stage"]
