"""What to run, in a form that is cheap to make and can be sent to a worker."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pnk_language.loading.inputs import PythonValue, Snapshot


@dataclass(frozen=True, eq=False)
class ModelSource:
    """`settings` (expressions) and `values` override `param`s, and `files` hide those on disk.

    With a `snapshot`, nothing else is read: the model is the same at any time and on any machine.
    """

    file: str
    settings: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)
    values: "Mapping[str, PythonValue]" = field(default_factory=dict)
    snapshot: "Snapshot | None" = None

    @staticmethod
    def of(snapshot: "Snapshot") -> "ModelSource":
        inputs = snapshot.inputs
        return ModelSource(inputs.file, inputs.settings, snapshot=snapshot)
