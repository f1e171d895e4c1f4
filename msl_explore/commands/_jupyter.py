"""What the commands that need the ``lab`` extra share."""

import importlib.util
import os
import subprocess
import sys

from msl_explore import InputError

INSTALL_LAB = 'python -m pip install ".[lab]"'


def require_lab_extra(purpose: str, *modules: str) -> None:
    missing = [module for module in modules if importlib.util.find_spec(module) is None]
    if missing:
        raise InputError(
            f"{purpose} needs the lab extra ({', '.join(missing)} not found). In the project's "
            f"folder, run:\n    {INSTALL_LAB}\nor, with the repository's URL:\n"
            '    python -m pip install "msl_explore[lab] @ git+URL"'
        )


def hand_over(module: str, arguments: list[str]) -> int:
    """Become the server, so that Ctrl+C and other signals reach it directly."""
    command = [sys.executable, "-m", module, *arguments]
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(sys.executable, command)
    return subprocess.call(command)  # Windows has no true exec
