"""Explicit Markov chains, for `pnk explain` and `pnk export`.

Takes no part in a verdict, and knows no run and no file format.
"""
