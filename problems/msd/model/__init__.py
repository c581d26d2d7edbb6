"""Instances, plans and rules as plain data, and the objective that scores a plan."""
