"""From resolved syntax to values and the engine's terms. Knows no process, and words no result.

`evaluator` is the front door. It asks `definitions` for the value of a name and `questions` for
what a query asks. Both have `compiler` turn a tree into Python functions, with one of the `forms`
for each kind of node. A definition is compiled when it is first used, and each call is remembered.

Evaluation recurses as deeply as definitions chain, so that path must stay in pure Python: no
generator, `map` or `f(*arguments)` on it (see `pnk_engine.deep`).
"""
