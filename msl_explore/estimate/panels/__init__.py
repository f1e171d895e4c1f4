"""Panels: people seen now and then, and the models fitted to them."""
