"""The stored form of a search: what is saved, how it is resumed, and the files of version 1."""
