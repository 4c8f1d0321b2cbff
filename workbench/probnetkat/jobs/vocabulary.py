"""The job behind completion inside quotes: the labels and attribute names of networks."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, TypeAlias

from pnk_language.diagnostics import Span
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.topology import Topology, vocabulary
from probnetkat.jobs.session import Session

Topic: TypeAlias = Literal["label", "switch attribute", "link attribute"]


def words_of(session: Session, topic: Topic, networks: Sequence[Span]) -> dict[str, str]:
    """Each word with what it stands for. A span that holds no topology is passed over."""
    words: dict[str, str] = {}
    for expression in filter(None, map(session.program.expression_at, networks)):
        with suppress(EvaluationError):
            if isinstance(net := session.evaluator.evaluate(expression), Topology):
                words = _words(net, topic) | words
    return words


def _words(net: Topology, topic: Topic) -> dict[str, str]:
    if topic == "label":
        return {label: f"switch {s}" for label, s in vocabulary.switch_labels(net).items()}
    names = (
        vocabulary.link_attributes if topic == "link attribute" else vocabulary.switch_attributes
    )
    return dict.fromkeys(names(net), topic)
