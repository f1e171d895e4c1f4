"""What each rate does to an expectancy, and why two expectancies differ."""
