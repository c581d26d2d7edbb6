"""Write a known demand in a random layout, with words that the reader may or may not know.

`python -m tests.msd.formats.tables.random_layouts 20000` reads that many layouts back.
"""

import random
import sys
import tempfile
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from babel import Locale

from easylocal.errors import InputError
from tests.msd.formats.files import as_csv, load, save, turned


class Words(NamedTuple):
    time: str
    day: str
    start: str
    end: str
    staff: str
    volume: str
    total: str
    working_days: str
    weekend: str
    shift: str


WORDS = {
    language: Words(*words.split(","))
    for language, words in {
        "en": "Time,Day,Start,End,Agents,Calls,Total,Weekdays,Weekend,Shift",
        "en_GB": "Hours,Day,From,To,Nurses needed,Patients,Sum,Weekday,W/E,Duty",
        "en_AU": "Interval,Weekday,Start,Finish,Required,Orders,FTE,Working days,Weekends,Crew",
        "de": "Zeit,Tag,Von,Bis,Mitarbeiter,Anrufe,Summe,Werktags,Wochenende,Schicht",
        "fr": "Heure,Jour,Début,Fin,Effectif,Clients,Total,Semaine,Week-end,Poste",
        "es": "Hora,Día,Inicio,Fin,Personal,Llamadas,Total,Laborables,Fin de semana,Turno",
        "it": "Ora,Giorno,Dalle,Alle,Addetti,Ordini,Totale,Feriali,Fine settimana,Turno",
        "pt": "Hora,Dia,Início,Fim,Atendentes,Chamadas,Soma,Dias úteis,Fim de semana,Turno",
        "nl": "Tijd,Dag,Van,Tot,Bezetting,Klanten,Totaal,Doordeweeks,Weekend,Dienst",
        "sv": "Tid,Dag,Från,Till,Bemanning,Samtal,Summa,Vardagar,Helg,Pass",
        "fi": "Klo,Päivä,Alkaa,Päättyy,Henkilöstö,Puhelut,Yhteensä,Arkisin,Viikonloppu,Vuoro",
        "pl": "Godzina,Dzień,Od,Do,Obsada,Zamówienia,Razem,Dni robocze,Weekend,Zmiana",
        "tr": "Saat,Gün,Başlangıç,Bitiş,Personel,Çağrı,Toplam,Hafta içi,Hafta sonu,Vardiya",  # noqa: RUF001
        "ru": "Время,День,Начало,Конец,Сотрудники,Звонки,Итого,Будни,Выходные,Смена",
        "cs": "Čas,Den,Od,Do,Pracovníci,Hovory,Celkem,Všední dny,Víkend,Směna",
        "hr": "Vrijeme,Dan,Od,Do,Djelatnici,Pozivi,Ukupno,Radni dani,Vikend,Smjena",
        "id": "Jam,Hari,Mulai,Selesai,Petugas,Panggilan,Jumlah,Hari kerja,Akhir pekan,Giliran",
    }.items()
}
CLOCKS = [
    lambda h, m: f"{h:02}:{m:02}",
    lambda h, m: f"{h:02}:{m:02}",
    lambda h, m: f"{h}:{m:02}",
    lambda h, m: f"{h:02}.{m:02}",
    lambda h, m: f"{h}h{m or ''}",
    lambda h, m: f"{h:02}{m:02}",
    lambda h, m: f"{(h - 1) % 12 + 1}:{m:02} {'AP'[h % 24 // 12]}M",
    lambda h, m: f"{(h - 1) % 12 + 1}{f':{m}' * bool(m)}{'ap'[h % 24 // 12]}",
]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d", "%m%d%Y", "%a %d %b", "%d-%b-%y"]
GROUPS = [[range(5), [5, 6]], [range(5), [5], [6]], [range(4), [4], [5, 6]], [range(6), [6]]]


class Layout:
    """A table as `rows`, and the `demand` that it stands for, by quarters of an hour."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.language = rng.choice(list(WORDS))
        self.words = WORDS[self.language]
        groups, self.days = self._days()
        spans, self.time_names, self.times = self._times()
        self.staff = [[rng.randint(1, 30) for _ in groups] for _ in spans]
        self.volume = [[rng.randint(31, 900) for _ in groups] for _ in spans]
        self.demand = np.zeros(7 * 96, int)
        for (start, end), numbers in zip(spans, self.staff, strict=True):
            for group, workers in zip(groups, numbers, strict=True):
                for day in group:
                    self.demand[(96 * day + np.arange(start // 15, end // 15)) % 672] += workers
        shapes = [self.grid, self.turned_grid, self.listing, self.blocks, self.side_by_side]
        shapes += [self.two_rows, self.joined_headings, self.row_per_measure, self.days_as_blocks]
        self.shape = rng.choice(shapes)
        titles = rng.choice([[], [], [["Plan 2026"]], [["Unit 4"], ["Version", 3], []]])
        self.rows = titles + self.shape()

    def _days(self):
        rng, words = self.rng, self.words
        width = rng.choice(["wide", "abbreviated"])
        names = Locale.parse(self.language).days["format"][width]
        names = [rng.choice([str.title, str.upper, str])("|".join(names[d] for d in range(7)))]
        names = names[0].split("|")
        single = [[day] for day in range(7)]
        if (kind := rng.random()) < 0.25:
            monday, pattern = date(2026, 6, 1) + timedelta(7 * rng.randrange(12)), rng.choice(DATES)
            return single, [f"{monday + timedelta(day):{pattern}}" for day in range(7)]
        if kind < 0.6:
            return single, names

        def name(group):
            word = {(0, 1, 2, 3, 4): words.working_days, (5, 6): words.weekend}.get(tuple(group))
            if word and rng.random() < 0.6:
                return word
            marks = ["-", " - "] + ["/", " & ", "+"] * (len(group) == 2)
            return rng.choice(marks).join(dict.fromkeys([names[group[0]], names[group[-1]]]))

        groups = rng.choice(GROUPS)
        return groups, [name(group) for group in groups]

    def _times(self):
        """Return the minutes of each row, the headings of its time, and its cells."""
        rng, words, write = self.rng, self.words, self.rng.choice(CLOCKS)

        def clock(minutes):
            return write(*divmod(minutes if minutes == 1440 else minutes % 1440, 60))

        first = rng.choice([360, 420, 480, 540])
        if rng.random() < 0.35:
            step = rng.choice([30, 60])
            spans = list(pairwise(range(first, first + step * rng.randint(4, 12), step)))
            return spans, [words.time], [[clock(start)] for start, _ in spans]
        length, handover = rng.choice([240, 360, 480]), rng.choice([0, 0, 0, 30])
        edges = range(first, first + length * rng.choice([3, 4]), length)
        spans = [(start, end + handover) for start, end in pairwise(edges)]
        if (kind := rng.random()) < 0.25:
            return spans, [words.start, words.end], [[clock(a), clock(b)] for a, b in spans]
        if kind < 0.4 and not handover:
            hours = rng.choice([lambda m: m // 60 % 24, lambda m: (m // 60 - 1) % 12 + 1])
            return spans, [words.time], [[f"{hours(a)}-{hours(b)}"] for a, b in spans]
        dash = rng.choice(["-", " - ", "\u2013"])
        form = rng.choice(["{2}", "{2}", "{0} {1} ({2})", "{0} {1}: {2}", "{2} {0}"])
        texts = [clock(start) + dash + clock(end) for start, end in spans]
        named = [[form.format(words.shift, "ABC"[n], text)] for n, text in enumerate(texts)]
        return spans, [words.time], named

    def _measures(self):
        measures = [(self.words.staff, self.staff), (self.words.volume, self.volume)]
        return self.rng.sample(measures, 2)

    def _grid(self, numbers):
        rows = [[*time, *row] for time, row in zip(self.times, numbers, strict=True)]
        return [[*self.time_names, *self.days], *rows]

    def grid(self):
        rng, rows = self.rng, self._grid(self.staff)
        if rng.random() < 0.4:
            sums = np.sum(self.staff, axis=0)
            name, figures = rng.choice([(self.words.total, sums), ("FTE", (sums / 7.5).round(1))])
            rows.append([name, *[""] * (len(self.time_names) - 1), *figures.tolist()])
        if rng.random() < 0.3:
            totals = [self.words.total, *(sum(row[len(self.time_names) :]) for row in rows[1:])]
            rows = [[*row, total] for row, total in zip(rows, totals, strict=True)]
        return rows

    def turned_grid(self):
        rows = turned(self.grid())
        rows[0][0] = self.rng.choice(["", self.words.day])
        return rows

    def listing(self):
        measures = self._measures() if self.rng.random() < 0.6 else [(self.words.staff, self.staff)]
        once = self.rng.random() < 0.3
        return [[self.words.day, *self.time_names, *(name for name, _ in measures)]] + [
            ["" if once and t else day, *time, *(numbers[t][d] for _, numbers in measures)]
            for d, day in enumerate(self.days)
            for t, time in enumerate(self.times)
        ]

    def days_as_blocks(self):
        header, *rows = self.listing()
        return [header[1:]] + [
            line
            for n, row in enumerate(rows)
            for line in [[row[0]]] * (n % len(self.times) == 0) + [row[1:]]
        ]

    def blocks(self):
        rows, style = [], self.rng.choice(["title", "corner", "subtitle"])
        for name, numbers in self._measures():
            header, *body = self._grid(numbers)
            if style == "subtitle":
                rows += [*[header] * (not rows), [name], *body]
            elif style == "corner" and len(self.time_names) == 1:
                rows += [[name, *header[1:]], *body, []]
            else:
                rows += [[name], header, *body, []]
        return rows

    def side_by_side(self):
        left, right = (
            [[name, *[""] * (len(self.time_names) + len(self.days) - 1)], *self._grid(numbers)]
            for name, numbers in self._measures()
        )
        return [[*one, "", *other] for one, other in zip(left, right, strict=True)]

    def _by_day_and_measure(self, measure_first=False):
        """Return the day and the measure of each column, and the rows below them."""
        measures = self._measures()
        columns = [(d, measure) for d in range(len(self.days)) for measure in measures]
        if measure_first:
            columns.sort(key=lambda column: measures.index(column[1]))
        rows = [
            [*time, *(numbers[t][d] for d, (_, numbers) in columns)]
            for t, time in enumerate(self.times)
        ]
        return [self.days[d] for d, _ in columns], [name for _, (name, _) in columns], rows

    def two_rows(self):
        measure_first, merged = self.rng.random() < 0.4, self.rng.random() < 0.7
        days, names, rows = self._by_day_and_measure(measure_first)
        upper, lower = (names, days) if measure_first else (days, names)
        upper = ["" if merged and a == b else b for a, b in pairwise(["", *upper])]
        corners = self.rng.sample([self.time_names, [""] * len(self.time_names)], 2)
        return [[*corners[0], *upper], [*corners[1], *lower], *rows]

    def joined_headings(self):
        days, names, rows = self._by_day_and_measure()
        form = self.rng.choice(["{0} {1}", "{1} {0}", "{1} ({0})", "{0}_{1}"])
        return [[*self.time_names, *map(form.format, days, names)], *rows]

    def row_per_measure(self):
        measures, once = self._measures(), self.rng.random() < 0.5
        return [[*self.time_names, self.rng.choice(["", "Metric"]), *self.days]] + [
            [*("" if once and m else cell for cell in time), name, *numbers[t]]
            for t, time in enumerate(self.times)
            for m, (name, numbers) in enumerate(measures)
        ]


def outcome(seed, folder):
    """Return `read`, `refused` or `misread` for the layout of a seed."""
    layout = Layout(seed)
    if layout.rng.random() < 0.02:
        path = save(folder, {"Sheet1": layout.rows})
    else:
        path = save(folder, as_csv(layout.rows, layout.rng.choice(",;\t|")))
    try:
        instance, _ = load(path, slot_minutes=15)
    except InputError:
        return "refused"
    return "read" if instance.demand.tolist() == layout.demand.tolist() else "misread"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        outcomes = [outcome(seed, Path(name)) for seed in range(int(sys.argv[1]))]
    print(Counter(outcomes), [seed for seed, found in enumerate(outcomes) if found == "misread"])
