"""From files to blocks of points.

`sources` opens and decompresses, `encodings` decodes, `shape` and `cells` work out how a text is
written, `text` and `npy` read the rows, `columns` picks the objectives, and `tables` joins files.
"""
