"""What a heading says about the cells under it, in the main European languages."""

import re
from enum import Enum
from functools import lru_cache

from problems.msd.formats.tables.cells.table import Cell
from problems.msd.model.days import normalize

__all__ = ["Role", "means_closed", "role_of", "week_number", "words_of"]


class Role(Enum):
    """The words that give a heading its role. Where it has several, the first here wins."""

    MEASURE = "aht asa rate ratio percent pct occupancy shrinkage cost wage salary"
    STAFF = (
        "staff staffing agent agents worker workers employee employees fte ftes headcount people "
        "persons personnel nurses operators workforce manpower crew mitarbeiter personen personal "
        "personalbedarf besetzung agenten effectif effectifs agentes empleados trabajadores "
        "personas personale addetti operatori funcionarios medewerkers personeel bezetting"
    )
    VOLUME = (
        "call calls volume volumes vol contacts arrivals offered handled answered tickets chats "
        "emails orders visitors customers passengers patients sales transactions traffic anrufe "
        "anrufvolumen volumen kunden appels llamadas chiamate chamadas oproepen gesprekken"
    )
    DEMAND = (
        "demand dmd required requirement requirements req need needed needs bedarf soll besoin "
        "besoins demande requis demanda requeridos necesarios fabbisogno domanda behoefte behov"
    )
    FORECAST = "forecast forecasts predicted prognose prevision pronostico"
    TOTAL = (
        "total totals subtotal sum sums average avg mean summe gesamt gesamtsumme insgesamt "
        "durchschnitt somme totaux moyenne suma totales promedio totale somma soma totaal som "
        "summa totalt yhteensa razem celkem osszesen итого всего max maximum minimum peak σ"  # noqa: RUF001
    )
    START = "start starts begin from von beginn anfang ab debut inicio desde inizio dalle van od"
    END = "end ends ending to until till stop finish bis ende fin hasta fine alle fim ate tot eind"
    LENGTH = "length lengths duration dauer lange duree duracion durata duracao duur"
    WEEKDAY = "weekday wday dow dayofweek wochentag"
    DATE = "date datetime timestamp datum fecha data dato zeitstempel"
    HOUR = "hour hours hr hrs h stunde std heure hora ora uur timme"
    TIME = "time times clock zeit uhrzeit horaire horario orario tijd tid godzina cas"
    MINUTE = "minute minutes min minuten minuto"
    PERIOD = "period prd slot timeslot interval t periode intervall intervalle periodo intervalo"
    DAY = "day days tag tage jour jours dia dias giorno giorni dag dagen"
    WEEK = "week wk woche kw semaine semana settimana vecka uge uke"
    MONTH = "month monat mois mes mese maand"
    YEAR = "year jahr annee ano anno jaar"
    SITE = (
        "site location store branch team department dept ward queue skill standort filiale "
        "abteilung sede centro tienda lieu magasin locatie"
    )


_WORDS = {role: frozenset(role.value.split()) for role in Role}
_CLOSED = re.compile(
    "[-\u2013\u2014]*|closed|off|geschlossen|ferme|cerrado|chiuso|fechado|gesloten|stangt|lukket"
)


@lru_cache(maxsize=4096)
def words_of(cell: Cell) -> tuple[str, ...]:
    """Return the normalized words of a cell, also from snake_case and camelCase."""
    if not isinstance(cell, str):
        return ()
    text = normalize(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cell[:200]))
    return tuple(re.findall(r"[^\W\d_]+", re.sub(r"call.?cent(er|re)", " ", text)))


@lru_cache(maxsize=4096)
def role_of(cell: Cell) -> Role | None:
    """Return the role that a heading names, if any."""
    words = words_of(cell)
    roles = [role for role in Role if not _WORDS[role].isdisjoint(words)]
    if Role.VOLUME in roles and Role.STAFF in roles and {"per", "pro", "par", "por"} & set(words):
        return Role.VOLUME  # calls per agent
    if roles == [Role.DAY, Role.WEEK]:
        return Role.WEEKDAY
    return roles[0] if roles else None


@lru_cache(maxsize=4096)
def means_closed(cell: Cell) -> bool:
    """Say whether a cell is empty, a dash, or a word for closed."""
    return isinstance(cell, str) and bool(_CLOSED.fullmatch(normalize(cell)))


def week_number(cell: Cell) -> int | None:
    """Return the number in `Week 2`, `KW 14` or `W2`."""
    if isinstance(cell, str) and (match := re.fullmatch(r"([^\W\d]+)\.? ?(\d{1,3}):?", cell)):
        return int(match[2]) if normalize(match[1]) in {"w", *_WORDS[Role.WEEK]} else None
    return None
