"""What the move tester found, when it found no fault."""

from dataclasses import dataclass

from easylocal.observers.formatting import table_text

__all__ = ["MoveReport", "NeighborhoodReport"]


@dataclass(frozen=True, kw_only=True)
class NeighborhoodReport:
    """One explorer or union. Speeds are of the `backend`, and count moves found and priced."""

    name: str
    moves_checked: int
    largest: int
    """The most moves that one state had."""
    backend: str
    scanned_per_second: float
    drawn_per_second: float
    lacking_delta: tuple[str, ...]
    """The components that are priced by making the move and calling their `cost`."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class MoveReport:
    """Print it for a table, followed by what could be faster or was not checked."""

    neighborhoods: tuple[NeighborhoodReport, ...]

    def __str__(self) -> str:
        headings = "neighborhood", "size", "checked", "back end", "scanned/s", "drawn/s"
        rows = [
            (
                one.name,
                f"{one.largest:,}",
                f"{one.moves_checked:,}",
                one.backend,
                f"{one.scanned_per_second:,.0f}",
                f"{one.drawn_per_second:,.0f}",
            )
            for one in self.neighborhoods
        ]
        lines = [table_text(headings, rows)]
        for one in self.neighborhoods:
            if one.lacking_delta:
                lacking = ", ".join(one.lacking_delta)
                lines.append(
                    f"{one.name}: no delta for {lacking}, so each move is made to price it."
                )
            lines += [f"{one.name}: {note}" for note in one.notes]
        return "\n".join(lines)

    __repr__ = __str__
