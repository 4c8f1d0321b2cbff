"""Facts about terms that need no probability. Knows no diagram and no chain."""
