"""From files to blocks of points.

`table` is the interface, and `formats` has a file for each format behind it. `tables` joins the
files of one command into one stream, with `columns` to pick the objectives, and
`groups` to sort the rows into sets and groups. The other files help the formats:

- `sources` opens and decompresses a file, `encodings` decodes it, and `plain_text` gives its lines.
- `cells` and `notation` judge how the numbers are written.
- `sample`, `shape` and `header` judge how a delimited text is laid out.
- `cell_table` makes blocks from rows that are split in Python.
- `totals` finds a closing row of totals.
"""
