"""Explorers for the user's own model or file."""
