"""Ordinary life tables, with one live state: single and multiple decrement."""
