"""From a file, as people really save it, to a `Sample`.

The steps, in order:

1. `source` opens the bytes, unpacks them and applies the size limit.
2. `formats` decides what the file is. It hands it to `text`, `workbook`, `records`, `binary`,
   `parquet` or `libraries`, each of which gives a `table.TableReader`. `rows` applies a filter.
3. `columns` chooses the column, or `edges` the two. Each first looks for signs that the table is
   something else, with the help of `shapes` and `labels`, and stops if it finds one.
4. `numbers` turns the column into an array, `degrees` counts degrees, or `classes` and `chain`
   make bins. `cumulative` undoes running totals.

Every step asks `cells` what a cell is.
"""

from plcourse.reading.classes import read_binned
from plcourse.reading.read import read_sample

__all__ = ["read_binned", "read_sample"]
