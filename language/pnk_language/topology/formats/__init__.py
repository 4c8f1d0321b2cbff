"""One reader for each file format: `read(text)` gives a `Description` or a `TopologyError`.
`recognises(text)` says whether a text looks like that format.

We read these ourselves because networkx and pydot reject many files as people save them
(repeated labels, undeclared parallel links), round numbers to floats, and give no line.
"""
