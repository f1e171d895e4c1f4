"""Choosing a method: all of them side by side, and each run backwards."""
