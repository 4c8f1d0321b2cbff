"""The one way to put a result into words, for the terminal, the editor and notebooks.

It knows no medium: everything here is plain text, which whoever shows it must escape.
"""

from probnetkat.wording.answers import details as details
from probnetkat.wording.answers import headline as headline
from probnetkat.wording.grids import answer_grid as answer_grid
from probnetkat.wording.grids import distribution_grid as distribution_grid
from probnetkat.wording.grids import grid_lines as grid_lines
from probnetkat.wording.numbers import number as number
from probnetkat.wording.packets import packets as packets
from probnetkat.wording.sweeps import message as message
from probnetkat.wording.sweeps import summary as summary
from probnetkat.wording.sweeps import sweep_grid as sweep_grid
