"""What a weight can be. Knows no field, term, diagram or chain."""
