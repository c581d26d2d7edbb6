"""Putting names on the shifts of a plan, by way of `problems.roster`."""
