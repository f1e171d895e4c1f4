"""What every room shares: ages, states, input checks, tolerances, errors and display."""
