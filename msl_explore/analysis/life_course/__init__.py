"""Life-course measures: who ever gets there, when, how often and for how long."""
