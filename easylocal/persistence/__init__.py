"""The stored form of a search: what is saved, how it is resumed, and the files of version 1."""

from easylocal.persistence.checkpoint import Checkpoint

__all__ = ["Checkpoint"]
