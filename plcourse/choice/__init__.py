"""What the data allow one to say: the exponent to quote, and the name of their law.

Nothing here is random, and nothing here words a report.
"""

from plcourse.choice.exponent import Exponent
from plcourse.choice.whole import Choice, choose

__all__ = ["Choice", "Exponent", "choose"]
