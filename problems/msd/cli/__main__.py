"""Runs the `msd` command as `python -m problems.msd.cli`."""

from problems.msd.cli import main

if __name__ == "__main__":
    main(prog_name="msd")
