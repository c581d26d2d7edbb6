"""The best staffing of a fixed set of shifts, as a min-cost flow."""
