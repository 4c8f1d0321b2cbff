"""What is known about the values of fields at one point of a program."""

from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.values import Values, only_member


class Facts:
    """Each field of `known` has one of the values listed for it. Equal facts are the same object.

    `fields` are the fields of `known`, and `points` those of them that have just one value.
    """

    __slots__ = ("fields", "known", "parts", "points")

    def __init__(self, known: dict[Field, Values]) -> None:
        self.known = known
        self.fields = sum([field.bit for field in known])
        self.points = sum([f.bit for f, values in known.items() if only_member(values) is not None])
        self.parts: dict[FieldSet, Facts] = {}
