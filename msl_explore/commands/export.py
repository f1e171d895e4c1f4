"""``msl-explore export DIR``: the course as a static site."""

import argparse
from pathlib import Path

from msl_explore.base.errors import InputError, listed
from msl_explore.commands._copies import deliver
from msl_explore.commands._jupyter import require_lab_extra


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dir", metavar="DIR", type=Path, help="where to write the site")


def run(options: argparse.Namespace) -> int:
    require_lab_extra("Exporting the site", "nbconvert", "jupyter_server_mathjax")
    from msl_explore.commands._site import site_files

    held_back = deliver(site_files(), options.dir)
    if held_back:
        raise InputError(
            f"The site is incomplete: {options.dir} already has its own {listed(held_back)}, left "
            "untouched. Move those files away, or export to a new folder."
        )
    print(f"Open {options.dir / 'index.html'} in a browser, or put the folder on any web server.")
    return 0
