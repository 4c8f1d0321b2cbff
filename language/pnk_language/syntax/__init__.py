"""From text to a syntax tree plus errors. Must not know what names mean, or any other file.

`parser` is the way in. Lark compiles grammar.lark into tables, which two loops run: `fast_path`
builds the tree of a statement with no error, and `interactive`, Lark's own parser, tells
`recovery` and `mistakes` what may follow. A clean file does not import Lark.
"""
