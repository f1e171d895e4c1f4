"""What all explorers share: controls, one figure, its moving layers, and the buttons."""
