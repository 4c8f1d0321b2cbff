"""Fields, sets of values, the kinds of term and their owner. Knows nothing of what a term does."""
