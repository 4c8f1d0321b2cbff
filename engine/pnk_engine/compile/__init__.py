"""Turns terms into diagrams, and reads numbers off them. Knows nothing of sets of packets."""
