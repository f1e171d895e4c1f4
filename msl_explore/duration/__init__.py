"""Tables in which the time already spent in a state matters (Wolf 1987; Bélanger 1989)."""
