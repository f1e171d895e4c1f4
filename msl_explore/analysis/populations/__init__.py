"""Whole populations: without age, stationary, stable, and projected by age and state."""
