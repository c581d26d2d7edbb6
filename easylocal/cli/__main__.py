"""Runs the `easylocal` command as `python -m easylocal.cli`."""

from easylocal.cli import main

if __name__ == "__main__":
    main(prog_name="easylocal")
