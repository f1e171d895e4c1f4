"""Health expectancies from prevalence: Sullivan's method, and where it fails."""
