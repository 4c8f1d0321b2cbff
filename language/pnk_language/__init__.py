"""The .pnk language: text in, terms and diagnostics out. Knows no process or editor.

Each part imports only those above it:

    quantities, diagnostics, text, files    numbers, messages and input, which all parts share
    syntax/, formatting/                    text to trees, and back
    topology/                               networks, generated or read from files
    values/                                 what an expression can evaluate to
    builtins/                               the names that are written in Python
    names/                                  what each name means
    loading/                                a file with all that it imports
    evaluation/                             trees to values, and queries to questions

`library/` is the standard library, in .pnk.
"""
