"""The first stage: from the bytes of a file to a grid of cells, and what one cell says.

Code belongs here if it knows a file format, or reads one cell (or a list of like values) as a
number, a time, a date or a heading. Nothing here knows where in its table a cell stands.
"""
