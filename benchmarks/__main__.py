"""Run benchmark suites on the public data in DATA, and write a Markdown file for each.

Jobs run one at a time, so keep the machine quiet. Finished jobs are kept in the output folder and
are not run again: choose a new folder after the code has changed.
"""

import pkgutil
from importlib import import_module
from pathlib import Path

import click

from benchmarks import suites
from benchmarks.harness import Bench, describe_machine
from easylocal.errors import InputError
from easylocal.files import write_atomically

_OUT = "benchmarks/results"
_SUITES = [module.name for module in pkgutil.iter_modules(suites.__path__)]


@click.command(help=__doc__, epilog=f"Suites, of which all run by default: {', '.join(_SUITES)}.")
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("names", metavar="[SUITE]...", nargs=-1, type=click.Choice(_SUITES))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=_OUT,
    help=f"Default: {_OUT}.",
)
@click.option("--quick", is_flag=True, help="Only check that it works: few files, tiny limits.")
def main(data: Path, names: tuple[str, ...], out: Path, quick: bool) -> None:
    bench = Bench(data.resolve(), (out / "quick" if quick else out).resolve(), quick)
    bench.out.mkdir(parents=True, exist_ok=True)
    failed = []
    for name in names or _SUITES:
        suite = import_module(f"{suites.__name__}.{name}")
        try:
            tables = suite.run(bench)
        except (InputError, ChildProcessError) as error:
            click.echo(f"{name}: {error}", err=True)
            failed.append(name)
            continue
        warning = ["These figures of --quick mean nothing."] if quick else []
        parts = [f"## {name}", str(suite.__doc__).strip(), *warning, tables, describe_machine()]
        write_atomically(bench.out / f"{name}.md", "\n\n".join(parts) + "\n")
        click.echo("\n\n".join(parts) + "\n")
    if failed:
        raise click.ClickException(f"these suites failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
