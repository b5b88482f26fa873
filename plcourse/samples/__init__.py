"""The kinds of sample. Each kind is one file, and owns all that differs by kind.

`base` says what a kind must supply. `exact` has the ordinary `Sample`, and `binned` has bins. The
other parts of the package ask a sample for what they need, and never ask what kind it is.
"""

from plcourse.samples.base import AnySample, Scheme
from plcourse.samples.binned import BinnedSample
from plcourse.samples.exact import EXACT, Data, Sample, any_sample

__all__ = ["EXACT", "AnySample", "BinnedSample", "Data", "Sample", "Scheme", "any_sample"]
