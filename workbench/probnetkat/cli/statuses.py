"""The exit statuses, which are the same for every subcommand."""

FAILS, ERROR, UNDECIDED, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 130, 141
BY_WORST_RESULT = {"holds": 0, "done": 0, "fails": FAILS, "error": ERROR, "undecided": UNDECIDED}
