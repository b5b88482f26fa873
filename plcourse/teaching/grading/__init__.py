"""Mark handed-in notebooks. This is the code behind ``plcourse grade``.

`unpacking` finds the files, and `owners` finds whose they are. `marking` runs a notebook in a
`kernel`, where `teaching.examiner` judges it. `gradebook` and `pages` write the results.
"""

from plcourse.teaching.grading.marking import Marks, mark

__all__ = ["Marks", "mark"]
