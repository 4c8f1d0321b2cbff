"""Loads and evaluates models that are written out in a test."""

from pnk_language.diagnostics import Span, apply_edits
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.files import Overlay
from pnk_language.loading.loader import Loader

ROOT = "model/main.pnk"
FIELDS = "field x, y\nfield f : 0..1\nfield up[] : 0..1\nfield proto : {tcp, udp}\n"


def load(text, files=None, **options):
    """`files` lie beside the root, and none of them is on disk."""
    buffers = {f"model/{name}": content for name, content in (files or {}).items()}
    return Loader().load(ROOT, Overlay({ROOT: text, **buffers}), **options)


def evaluator(text=FIELDS, files=None, **options):
    program = load(text, files, **options)
    assert program.errors == ()
    return Evaluator(program)


def shown(expression, text=FIELDS, files=None, **options):
    model = evaluator(text, files, **options)
    return model.text(model.evaluate_text(expression), None)


def questions(model, index=0):
    query = model.program.queries[index]
    return [model.question(query, binding) for binding in model.bindings(query)]


def all_errors(program):
    """The static ones, then those of each query and each definition."""
    model, found = Evaluator(program), list(program.errors)
    for query in program.queries:
        try:
            questions(model, query.number)
        except EvaluationError as failure:
            found.append(failure.diagnostic)
    return list(dict.fromkeys(found + model.definition_errors()))


def marked(text):
    """The text without its « and », and the span between them."""
    start, end = text.index("«"), text.index("»") - 1
    return text.replace("«", "").replace("»", ""), Span(start, end)


def only_error(text, code, files=None):
    """Checks that `text` has one error, with that code, between its marks."""
    plain, span = marked(text)
    (error,) = all_errors(load(plain, files))
    assert (error.code, error.file, plain[slice(*error.span)]) == (code, ROOT, plain[slice(*span)])
    assert error.span == span
    return error


def fixed(text, error, choice=0):
    return apply_edits(marked(text)[0] if "«" in text else text, error.fixes[choice].edits)
