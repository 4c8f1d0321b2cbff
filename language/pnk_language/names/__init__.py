"""Links each name to its declaration, and finds the mistakes that show without evaluation.

Evaluates nothing, and follows no import.
"""
