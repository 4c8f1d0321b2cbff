"""Whatever the text, the parser keeps its promises."""

from itertools import pairwise

from pnk_language.diagnostics import SourceDiagnostic
from pnk_language.syntax import tree
from pnk_language.syntax.parser import parse_expression
from pnk_language.syntax.tokens import KEYWORDS, tokens
from pnk_language.text import Source, UnreadableFile, decode
from tests.fuzz.sentences import random_kinds, spelt
from tests.fuzz.support import cases, damaged, excerpt, naming
from tests.language.syntax.support import everything, parsed

WORDS = [f"{before}{word} " for word in sorted(KEYWORDS) for before in " \n"]
# What the grammar allows and the builder refuses.
REFUSED_LATER = ("must be the last arm", "needs brackets after `*`", "no space between")


def some_text(rng):
    if rng.random() < 0.5:
        return excerpt(rng)
    return "\n".join(spelt(rng, random_kinds(rng)) for _ in range(rng.randint(1, 4)))


def assert_nested(node):
    for parent in tree.walk(node):
        places = [at for child in tree.children(parent) for at in child.span]
        assert all(a <= b for a, b in pairwise([parent.start, *places, parent.end]))
        assert parent.start < parent.end


def assert_sound(module):
    text, statements = module.source.text, module.statements
    broken = [statement for statement in statements if isinstance(statement, tree.Broken)]
    for statement, error in zip(broken, module.errors, strict=True):
        assert statement.start <= error.span.start < error.span.end <= statement.end
        assert error.message.isprintable()
        for fix in error.fixes:
            places = [at for edit in fix.edits for at in edit.span]
            assert all(a <= b for a, b in pairwise([statement.start, *places, statement.end]))
    assert all(one.end <= other.start for one, other in pairwise(statements))
    for token in tokens(text):
        covered = any(s.start <= token.start and token.end <= s.end for s in statements)
        assert covered or token.kind == "comment"
    for statement in statements:
        assert_nested(statement)


def test_damaged_text_gives_a_tree_with_each_error_inside_its_statement():
    for rng in cases(800):
        text = damaged(rng, some_text(rng), WORDS)
        with naming(text):
            assert_sound(parsed(text))


def test_parsing_after_edits_equals_parsing_afresh():
    for rng in cases(120):
        module = parsed(some_text(rng) + some_text(rng))
        for _ in range(4):
            text = damaged(rng, module.source.text, WORDS)
            with naming(module.source.text, text):
                module = parsed(text, module)
                assert everything(module) == everything(parsed(text))


def test_a_lone_expression_gives_a_tree_or_an_error():
    for rng in cases(300):
        text = damaged(rng, spelt(rng, random_kinds(rng)[1:]), WORDS)
        with naming(text):
            found = parse_expression(Source("test", text))
            assert isinstance(found, tree.Expr | SourceDiagnostic)
            assert 0 <= found.span.start <= found.span.end <= len(text)


def test_a_sentence_of_the_grammar_has_no_syntax_error():
    for rng in cases(400):
        with naming(text := spelt(rng, random_kinds(rng))):
            assert all(any(s in e.message for s in REFUSED_LATER) for e in parsed(text).errors)


def test_any_bytes_are_text_or_are_refused():
    for rng in cases(300):
        data = bytearray(excerpt(rng).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
        for _ in range(rng.randint(1, 4)):
            at = rng.randint(0, len(data))
            data[at : at + rng.randint(0, 2)] = rng.randbytes(rng.randint(0, 2))
        with naming(bytes(data)):
            try:
                source = decode("test.pnk", bytes(data))
            except UnreadableFile:
                continue
            assert decode("test.pnk", source.encode(source.text)) == source
            assert_sound(parsed(source.text))
