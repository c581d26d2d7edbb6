"""Reading an instance from a file of either format."""

import os
from pathlib import Path

from easylocal import read_text, read_toml
from problems.roster.curtois_qu import parse_curtois_qu
from problems.roster.instance import Instance, blame
from problems.roster.toml_form import parse_toml

__all__ = ["read"]


def read(path: str | os.PathLike[str]) -> Instance:
    """Read a .toml file, or any other as Curtois and Qu's text. docs/roster.md has the formats."""
    content = read_toml(path) if Path(path).suffix.lower() == ".toml" else read_text(path)
    with blame(os.fspath(path)):
        return parse_curtois_qu(content) if isinstance(content, str) else parse_toml(content)
