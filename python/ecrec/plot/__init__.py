"""Pictures of curves, tables and solutions. They need matplotlib, which is the extra `plot`.

Each function draws on `ax` if it is given, and returns the figure, which has `savefig`.
"""

from ecrec.plot.curves import curve
from ecrec.plot.solutions import solution
from ecrec.plot.tables import heights

__all__ = ["curve", "heights", "solution"]
