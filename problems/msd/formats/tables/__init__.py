"""Planners' tables, from text files and workbooks.

A table is read in three stages: `cells`, `layout` and `meaning`. Each imports only from those
before it. `meaning/demand.py` is the place to start reading.
"""
