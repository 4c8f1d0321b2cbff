"""Decides equivalence and order, cheap steps first. Knows no run and no explicit chain.

docs/verdicts.md proves each step.
"""
