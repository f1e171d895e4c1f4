"""How far floating-point rounding may move a number before that means something."""

# In one probability or rate: less than this below zero is not a negative number.
DUST = 1e-12
# In a sum over many ages.
SUMMED_DUST = 1e-10
# Shares this close are equal, as when they should sum to 1.
SAME_SHARE = 1e-9
# Ages this close are equal: 0.1 + 0.2 must find the interval that starts at 0.3.
SAME_AGE = 1e-9
