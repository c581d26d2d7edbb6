"""The words of this command line that a suggested command must repeat."""

import os
from pathlib import Path

import click
from click.core import ParameterSource

from problems.msd.cli.instance_options import InstanceOptions

__all__ = ["file_arguments"]


def file_arguments(file: Path, source: InstanceOptions) -> list[str]:
    """Return `file`, and the flags that were given for it, but for the limit on shifts."""
    context = click.get_current_context()
    words = [f"{os.curdir}{os.sep}{file}" if str(file).startswith("-") else str(file)]
    for flag in context.command.params:
        name = str(flag.name)
        is_given = context.get_parameter_source(name) is ParameterSource.COMMANDLINE
        if not is_given or name not in source.values or name == "max_shifts":
            continue
        if isinstance(value := context.params[name], bool):
            words.append((flag.opts if value else flag.secondary_opts)[0])
        else:
            for item in value if flag.multiple else [value]:
                words += [flag.opts[0], str(item)]
    return words
