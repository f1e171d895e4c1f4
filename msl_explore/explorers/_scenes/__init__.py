"""The lessons' explorers, each named after the lesson that teaches it."""
