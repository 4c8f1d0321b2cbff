"""The Python API, in `Fraction`s, dicts and lists. Knows no terminal and no editor."""

from probnetkat.api.conversion import Expression as Expression
from probnetkat.api.errors import Diagnostic as Diagnostic
from probnetkat.api.errors import ModelError as ModelError
from probnetkat.api.errors import ModelWarning as ModelWarning
from probnetkat.api.errors import Undecided as Undecided
from probnetkat.api.matrices import Matrix as Matrix
from probnetkat.api.models import Model as Model
from probnetkat.api.models import load as load
from probnetkat.api.models import loads as loads
from probnetkat.api.programs import Field as Field
from probnetkat.api.programs import Program as Program
from probnetkat.api.results import Counterexample as Counterexample
from probnetkat.api.results import Result as Result
from probnetkat.api.results import Results as Results
