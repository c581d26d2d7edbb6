"""A module per suite. Its `run(bench)` returns Markdown, which its docstring introduces."""
