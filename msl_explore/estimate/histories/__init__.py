"""Dated histories: check them, and count their events and exposure."""
