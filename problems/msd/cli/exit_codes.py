"""How a subcommand ends, when it is not with 0. Bad input is an InputError, which exits 2."""

__all__ = ["BROKEN_RULE", "INTERRUPTED"]

BROKEN_RULE = 1  # there is a plan, but it breaks a rule
INTERRUPTED = 130  # Ctrl-C ended the search
