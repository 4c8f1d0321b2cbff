"""What an expression can evaluate to, and how values add, compare and print.

Knows no source text, name or solver.
"""
