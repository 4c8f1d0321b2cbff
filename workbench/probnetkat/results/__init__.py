"""Plain data that crosses processes and outlives workers. It holds no term or syntax tree.

Knows nothing of how a result is computed or shown.
"""

from probnetkat.results.answers import Answer as Answer
from probnetkat.results.answers import Cell as Cell
from probnetkat.results.answers import Distribution as Distribution
from probnetkat.results.answers import DistributionRow as DistributionRow
from probnetkat.results.answers import FieldValue as FieldValue
from probnetkat.results.answers import Grid as Grid
from probnetkat.results.answers import OutputSet as OutputSet
from probnetkat.results.answers import Packet as Packet
from probnetkat.results.answers import ReportedCounterexample as ReportedCounterexample
from probnetkat.results.answers import RowTable as RowTable
from probnetkat.results.answers import Shortfall as Shortfall
from probnetkat.results.answers import Status as Status
from probnetkat.results.answers import stopped_at as stopped_at
from probnetkat.results.limits import Limits as Limits
from probnetkat.results.models import ModelSource as ModelSource
from probnetkat.results.queries import MOST_RUNS as MOST_RUNS
from probnetkat.results.queries import Bindings as Bindings
from probnetkat.results.queries import Kind as Kind
from probnetkat.results.queries import Outline as Outline
from probnetkat.results.queries import QueryInfo as QueryInfo
from probnetkat.results.queries import QueryResult as QueryResult
from probnetkat.results.queries import overall as overall
from probnetkat.results.queries import worst as worst
