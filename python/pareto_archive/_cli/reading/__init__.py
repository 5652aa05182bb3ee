"""From files to blocks of points.

Each file in `formats` reads one format as a `table.Table`, whose rows come in batches. `tables`
takes the batches of all a command's files through these steps, and gives them as `blocks`:

1. `roles` says which columns are objectives, constraints and groups, as `columns` finds them.
2. `notation` says how the numbers are written.
3. `summary_rows` marks the rows that sum up others, going by `column_sums`.
4. `limits` leaves out the rows that fail `--where`.
5. `faults` says why a row is invalid, and stops or counts it.
6. `constraints` watches for those that are written the other way round.
7. `groups` sorts the rows into sets and groups.

The other files help the formats:

- `sources` opens and decompresses a file, `encodings` decodes it, and `plain_text` gives its lines.
- `fences` finds a table that was pasted as Markdown code.
- `printouts` refuses a table that a program has scaled, wrapped or shortened to print it.
- `sample`, `shape`, `header` and `stacked_header` judge how a delimited text is laid out.
- `cell_table` makes batches from rows that are split in Python.
"""
