"""The core. Read rates.py, methods.py, passes.py and multistate.py, in that order."""
