"""The second stage: where in a grid of cells the header, the body, the keys and the values are.

Code belongs here if it decides what a row or a column is for, or why it is left out. Its results
are positions in the table, never demand.
"""
