"""The run behind a failure: one execution of a program, with its random choices.

`search` finds the choices with the help of `machine`, and `replay` makes them again to record what
happens. Takes no part in a verdict, and knows nothing of what a field or a site means.
"""
