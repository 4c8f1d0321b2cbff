"""The committed parse tables are those of the grammar."""

import json

from pnk_language.syntax import generate
from pnk_language.syntax.builder import Builder

COMMITTED = (generate.FOLDER / "tables.json").read_text(encoding="utf-8")


def test_the_grammar_has_no_conflict_and_the_tables_are_current():
    assert generate.tables_json() == COMMITTED, "run `make grammar`"


def test_the_builder_has_just_the_methods_that_the_grammar_names():
    rules = json.loads(COMMITTED)["rules"]
    methods = {name for name in dir(Builder) if callable(getattr(Builder, name)) and name[0] != "_"}
    assert {method for _, _, method in rules if method} | {"same"} == methods
    assert all(size == 1 for _, size, method in rules if not method)
