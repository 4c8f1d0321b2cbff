"""One reader for each file format, and the parts that they share. None numbers a switch or a port.

`recognises(text)` says whether a text looks like the format, and `read(text, description)` adds
its nodes and edges or raises a `TopologyError`.

GML, GraphML and DOT have readers of our own because networkx and pydot reject many files as people
save them (repeated labels, undeclared parallel links), round numbers to floats, and give no line.
"""
