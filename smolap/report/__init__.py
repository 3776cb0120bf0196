"""Results in, one neutral document out, and its renderings."""
