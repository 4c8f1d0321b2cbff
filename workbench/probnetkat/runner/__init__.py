"""Selects queries and runs them in workers: the one way, for the command, the API and the server.

Knows nothing of how a result is shown, and evaluates nothing itself.
"""
