"""How the `msd` command ends, when it is not with 0."""

__all__ = ["BAD_INPUT", "BROKEN_RULE", "INTERRUPTED"]

BROKEN_RULE = 1  # there is a plan, but it breaks a rule
BAD_INPUT = 2
INTERRUPTED = 130  # Ctrl-C came before every file had a plan
