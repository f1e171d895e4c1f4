"""``msl-explore check``: versions, and the usual reasons why sliders do not appear."""

import argparse
import importlib.util
import json
import platform
import shutil
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from msl_explore import __version__
from msl_explore.commands._jupyter import INSTALL_LAB

_NEEDED = ["numpy", "scipy", "pandas", "matplotlib", "sympy", "ipywidgets"]
_OPTIONAL = [
    "ipykernel",
    "jupyterlab",
    "jupyterlab_widgets",
    "notebook",
    "voila",
    "nbconvert",
    "zlib-ng",
]
_MANAGER = "@jupyter-widgets/jupyterlab-manager"
# The browser's half of the widgets has its own version numbers: by ipywidgets' major version,
# the major version of that extension, and the package that brings it.
_BROWSER_HALF = {"7": ("3", "jupyterlab_widgets>=1,<2"), "8": ("5", "jupyterlab_widgets>=3,<4")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The exit status is 1 if a problem is found."


def run(options: argparse.Namespace) -> int:
    versions = {name: _version(name) for name in _NEEDED + _OPTIONAL}
    print(f"{'msl_explore':<20}{__version__}")
    print(f"{'Python':<20}{platform.python_version()} ({sys.executable})")
    for name, version in versions.items():
        print(f"{name:<20}{version or 'not installed'}")
    problems = list(_drawing_problems())
    if versions["jupyterlab"]:
        problems += [*_widget_problems(versions["ipywidgets"] or ""), *_kernel_problems()]
    else:
        print(f"\nJupyterLab is not in this environment. To open the lessons here: {INSTALL_LAB}")
    for problem in problems:
        print(f"\nProblem: {problem}")
    if not problems:
        print(
            "\nNo problem found. If sliders are still missing, reload the page and run all cells."
        )
    return int(bool(problems))


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _drawing_problems() -> Iterator[str]:
    try:
        from msl_explore import explorers

        explorers.ALL["increment_decrement"]().close()
    except Exception as error:  # whatever is broken, this command must go on and report it
        yield (
            f"An explorer cannot be drawn ({type(error).__name__}: {error}). "
            f"Install again in a new virtual environment: {INSTALL_LAB}"
        )


def _widget_problems(ipywidgets: str) -> Iterator[str]:
    from jupyter_core.paths import jupyter_config_path, jupyter_path

    wanted, package = _BROWSER_HALF.get(ipywidgets.partition(".")[0], (None, "jupyterlab_widgets"))
    install = f'python -m pip install --force-reinstall "{package}"'
    places = (Path(folder, _MANAGER) for folder in jupyter_path("labextensions"))
    found = next((place for place in places if (place / "package.json").is_file()), None)
    if found is None:
        yield f"JupyterLab has no widget extension, so it cannot show sliders. Run: {install}"
        return
    version = str(_json(found / "package.json").get("version", "unknown"))
    if wanted and version.partition(".")[0] != wanted:
        yield (
            f"ipywidgets {ipywidgets} does not match JupyterLab's widget extension, version "
            f"{version} in {found}: it needs version {wanted}. Run: {install}\nIf that folder is "
            "outside this environment, remove it, since it hides the right one."
        )
    for folder in jupyter_config_path():
        disabled = _json(Path(folder, "labconfig", "page_config.json")).get(
            "disabledExtensions", {}
        )
        if _MANAGER in disabled:
            if not isinstance(disabled, dict) or disabled[_MANAGER]:
                yield f"The widget extension is off. Run: jupyter labextension enable {_MANAGER}"
            break  # the first folder that mentions it decides


def _kernel_problems() -> Iterator[str]:
    from jupyter_client.kernelspec import KernelSpecManager, NoSuchKernel

    remedy = "Run: python -m ipykernel install --sys-prefix"
    try:
        spec = KernelSpecManager().get_kernel_spec("python3")
    except (NoSuchKernel, ValueError):
        spec = None
    if spec is None or not spec.argv or importlib.util.find_spec("ipykernel") is None:
        yield f"Jupyter has no working Python kernel. Install ipykernel. {remedy}"
        return
    # Jupyter reads a bare "python" as the one that runs Jupyter itself.
    python = spec.argv[0]
    bare = python in ("python", "python3", f"python3.{sys.version_info.minor}")
    if not bare and Path(shutil.which(python) or python).parent != Path(sys.executable).parent:
        yield (
            f"Notebooks will run in another Python, {python}, which may lack msl_explore. "
            f"{remedy}\nIf that does not help, remove {spec.resource_dir}."
        )


def _json(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
