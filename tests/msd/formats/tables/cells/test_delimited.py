"""However a text table is saved, it holds the same cells."""

import pytest

from tests.msd.formats.files import WEEK, as_csv, by_day, grid, load, save
from tests.msd.formats.tables.shapes import SHAPES, shuffled


def totals(rows):
    return [*rows, ["Total", *[""] * (len(rows[-1]) - 2), int(WEEK.sum())]]


def each_cell(change):
    return lambda rows: as_csv([[change(str(cell)) for cell in row] for row in rows])


SAVES = {
    "byte-order mark": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: as_csv(rows, "\t").encode("utf-16"),
    "utf-16 unmarked": lambda rows: as_csv(rows).encode("utf-16-be"),
    "code page": lambda rows: ("Übersicht\r\n" + as_csv(rows, ";")).encode("cp1252"),
    "old mac lines": lambda rows: as_csv(rows).replace("\n", ""),
    "declared delimiter": lambda rows: "sep=;\n" + as_csv(rows, ";"),
    "spaces": lambda rows: as_csv(rows, " "),
    "upper case": each_cell(str.upper),
    "all quoted": lambda rows: "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows),
    "stray spaces": each_cell(lambda cell: f" {cell}\u00a0 "),
    "titles": lambda rows: [["Staff plan, spring 2026"], ["Exported", "2026-01-02"], [], *rows],
    "empty rows": lambda rows: [line for row in rows for line in (row, [""] * len(row))],
    "margins": lambda rows: [["", *row, ""] for row in rows],
    "totals": totals,
    "footer": lambda rows: [*rows, [], ["Source: the planning office"]],
    "unsorted": shuffled,
}


@pytest.mark.parametrize("how", SAVES)
def test_every_way_of_saving_reads_the_same(tmp_path, how):
    for shape, rows in SHAPES.items():
        instance, _ = load(save(tmp_path, SAVES[how](rows)))
        assert by_day(instance) == WEEK.tolist(), shape


@pytest.mark.parametrize("delimiter", [";", "\t", " ", ","])
def test_decimal_commas_are_rounded_up_with_a_note(tmp_path, delimiter):
    rows = [[row[0], *(f"{n - 1},5" for n in row[1:])] for row in grid()[1:]]
    instance, notes = load(save(tmp_path, as_csv([grid()[0], *rows], delimiter)))
    assert by_day(instance) == WEEK.tolist()
    assert "Rounded fractions up to whole workers: 168 in all" in notes
