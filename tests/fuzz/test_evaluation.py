"""Whatever a file says, resolving and evaluating it ends in values or in diagnostics."""

from pnk_engine.terms.kinds import Term
from pnk_language.diagnostics import apply_edits
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.syntax import tree
from tests.fuzz.support import cases, damaged, excerpt, naming
from tests.language.support import FIELDS, all_errors, load

START = FIELDS + "let p = x <- 1 let g(a) = a let h(a, b) = a(b) let net = graph([[1, 2]])\n"
ATOMS = """0 1 2 1/2 inf 1e30 "a" 10.0.0.0/8 [] skip drop hop x f up up[1] udp p g h net len ports
    (x=1) (f<-0) 0..2 [1,3]""".split()  # noqa: SIM905
FORMS = """
    ($) | -$ | $* | $ + $ | $ - $ | $ * $ | $ / $ | $ % $ | $..$ | $[$] | $($) | h($, $) | [$, $]
    | $ = $ | $ != $ | $ <- $ | $ < $ | $ >= $ | $ == $ | $ !== $ | x = $ | x = [$] | f <- $
    | not $ | $ and $ | $ or $ | $; $ | $ & $ | $ +[$] $ | if $ then $ else $ | while $ do $
    | do $ while $ | var $ <- $ in $ | case { $ -> $, $ -> $ } | choice { $ @ $, $ @ 1/2 }
    | [[i, $] for i in $ if $] | uniform { $ for i in $ for j in $ } | seq { $ } | union { $, $ }
    | sum($) | min($) | len($) | graph($) | peer(net, $, $) | attr(net, $, $) | topology($)
    | prob($) | prob($, $) | min_prob($, $) | mean_hops($)
""".split("|")  # noqa: SIM905
STATEMENTS = ["show $", "check $", "check $ == $ ignoring $", "compare $, $", "field z : $"]


def filled(rng, form, depth):
    first, *rest = form.strip().split("$")
    return first + "".join(expression(rng, depth) + text for text in rest)


def expression(rng, depth):
    if depth == 0 or rng.random() < 0.35:
        return rng.choice(ATOMS)
    text = filled(rng, rng.choice(FORMS), depth - 1)
    return f"({text})" if rng.random() < 0.7 else text


def check_places(program):
    for error in [*all_errors(program), *program.warnings]:
        text = program.sources[error.file].text
        assert 0 <= error.span.start <= error.span.end <= len(text)
        assert all(related.file in program.sources for related in error.related)
        assert all(apply_edits(text, fix.edits) != text for fix in error.fixes)


def outcome(evaluator, node):
    try:
        value = evaluator.evaluate(node)
    except EvaluationError as failure:
        return failure.diagnostic.code, failure.diagnostic.span
    text = evaluator.text(value)
    return (value.fields, value.is_predicate) if isinstance(value, Term) else type(value), bool(
        text
    )


def test_expressions_of_any_kind_in_any_place():
    for rng in cases(600):
        text = START + filled(rng, rng.choice(STATEMENTS), rng.randint(1, 3))
        with naming(text):
            program = load(text)
            check_places(program)
            plain = Evaluator(program)
            for node in tree.walk(program.module.statements[-1]):
                if isinstance(node, tree.Expr) and program.is_closed(node):
                    assert outcome(plain, node) == outcome(plain.traced(), node)


def test_damaged_models_resolve():
    for rng in cases(150):
        text = damaged(rng, excerpt(rng, lines=30))
        with naming(text):
            program = load(text)
            assert all(error.file in program.sources for error in program.diagnostics)
            assert len([*filter(None, program.query_fingerprints)]) == len(program.queries)
            assert program.visible(rng.randint(0, len(text)))
            Evaluator(program).definition_errors()
