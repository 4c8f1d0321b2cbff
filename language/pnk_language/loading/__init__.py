"""From a file's name to a `LoadedProgram`: the file and its imports, parsed and resolved.

Evaluates nothing, so an editor can do it at every keystroke.
"""
