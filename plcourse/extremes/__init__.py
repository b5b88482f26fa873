"""Tails that only approach a power law, and the chance of a larger event; chapter 15."""

from plcourse.extremes.events import exceedance, return_level
from plcourse.extremes.forecasts import Exceedance, ReturnLevel
from plcourse.extremes.index import TailIndex, tail_index

__all__ = ["Exceedance", "ReturnLevel", "TailIndex", "exceedance", "return_level", "tail_index"]
