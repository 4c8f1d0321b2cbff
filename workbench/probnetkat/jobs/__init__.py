"""All that runs inside a worker. A job is a function whose first argument is a `Session`.

Knows no process, terminal or editor: a job returns plain data, and whoever asked shows it.
"""
