"""Tables in the manner of wards, shops, warehouses and call centers. A model made them all up.

Each comes with its demand, a line for each run of like days: `5: 6-14=4 14-22=3` is five days that
need four workers from 06:00 to 14:00, and then three. Hours past 24 lie in the next day.
"""

import numpy as np

LAYOUTS = {
    "ward, handovers and a weekend": (
        """Ward 7 safe staffing,,
        Shift,Weekdays,Weekends
        Early 0700-1500,6,4
        Late 1430-2130,5,4
        Night 2100-0730,3,2""",
        "5: 7-15=6 14.5-21.5=5 21-31.5=3 | 2: 7-15=4 14.5-21.5=4 21-31.5=2",
    ),
    "ward, 7a-7p": (
        """Unit 4 West RN grid
        ,Sun,Mon,Tue,Wed,Thu,Fri,Sat
        Days 7a-7p,5,7,7,7,7,7,5
        Nights 7p-7a,4,5,5,5,5,5,4""",
        "1: 7-19=5 19-31=4 | 5: 7-19=7 19-31=5 | 1: 7-19=5 19-31=4",
    ),
    "nursing home, 7-3": (
        """Shift,M-F,Sat & Sun
        7-3,8,6
        3-11,6,5
        11-7,3,2""",
        "5: 7-15=8 15-23=6 23-31=3 | 2: 7-15=6 15-23=5 23-31=2",
    ),
    "German ward": (
        """Mindestbesetzung Station 3;;;
        Dienst;Werktags;Samstag;Sonn- und Feiertag
        Frühdienst (6:00 - 14:00 Uhr);5;4;3
        Spätdienst (14:00 - 22:00 Uhr);4;3;3
        Nachtdienst (22:00 - 6:00 Uhr);2;2;1
        Summe;11;9;7""",
        "5: 6-14=5 14-22=4 22-30=2 | 1: 6-14=4 14-22=3 22-30=2 | 1: 6-14=3 14-22=3 22-30=1",
    ),
    "French clinic": (
        """Poste;Semaine;Week-end
        Matin : 6h30 à 14h;4;2
        Soir : 14h à 21h30;3;1""",
        "5: 6.5-14=4 14-21.5=3 | 2: 6.5-14=2 14-21.5=1",
    ),
    "emergency room, shifts across": (
        """Day,Day (08:00-20:00),Night (20:00-08:00),Total
        Mon-Thu,9,6,15
        Fri,10,8,18
        Sat+Sun,7,9,16""",
        "4: 8-20=9 20-32=6 | 1: 8-20=10 20-32=8 | 2: 8-20=7 20-32=9",
    ),
    "Spanish shop": (
        """Franja;L-V;Sábado;Domingo
        de 10 a 14;3;5;cerrado
        de 17 a 21;4;6;cerrado""",
        "5: 10-14=3 17-21=4 | 1: 10-14=5 17-21=6 | 1:",
    ),
    "corner shop, 9-1": (
        """Hours,Mon/Wed/Fri,Tue/Thu,Sat,Sun
        9-1,2,1,4,0
        1-5,3,2,5,0
        Staff hours,20,12,36,0""",
        "1: 9-13=2 13-17=3 | 1: 9-13=1 13-17=2 | 1: 9-13=2 13-17=3 | 1: 9-13=1 13-17=2 "
        "| 1: 9-13=2 13-17=3 | 1: 9-13=4 13-17=5 | 1:",
    ),
    "Turkish shop": (
        """Saat;Hafta içi;Cmt;Paz
        10:00-14:00;2;4;3
        14:00-22:00;3;6;5
        Toplam;5;10;8""",
        "5: 10-14=2 14-22=3 | 1: 10-14=4 14-22=6 | 1: 10-14=3 14-22=5",
    ),
    "Swedish shop, a list": (
        """Dag;Tid;Bemanning
        Vardagar;kl. 9-13;2
        Vardagar;kl. 13-19;4
        Helg;kl. 11-16;3""",
        "5: 9-13=2 13-19=4 | 2: 11-16=3",
    ),
    "supermarket, customers beside cashiers": (
        """Customers,,,,Cashiers,,
        Time,Fri,Sat,,Time,Fri,Sat
        09:00,80,120,,09:00,2,3
        10:00,140,260,,10:00,4,7
        11:00,150,300,,11:00,4,8""",
        "1: 9-10=2 10-12=4 | 1: 9-10=3 10-11=7 11-12=8",
    ),
    "warehouse, numbered shifts": (
        """Shift,Monday to Friday,Saturday,Sunday,Weekly total
        Shift 1 (06:00-14:00),22,12,0,122
        Shift 2 (14:00-22:00),18,8,6,104
        Headcount,40,20,6,226""",
        "5: 6-14=22 14-22=18 | 1: 6-14=12 14-22=8 | 1: 14-22=6",
    ),
    "Polish warehouse, pickers above orders": (
        """Pracownicy;;
        Godzina;Dni robocze;Weekend
        6-14;14;6
        14-22;11;4

        Zamówienia;;
        Godzina;Dni robocze;Weekend
        6-14;1400;520
        14-22;1150;380""",
        "5: 6-14=14 14-22=11 | 2: 6-14=6 14-22=4",
    ),
    "Dutch warehouse, days over shifts": (
        """,Maandag,,Dinsdag,,Woensdag,
        ,06:00-14:00,14:00-22:00,06:00-14:00,14:00-22:00,06:00-14:00,14:00-22:00
        Medewerkers,12,9,11,8,13,7""",
        "1: 6-14=12 14-22=9 | 1: 6-14=11 14-22=8 | 1: 6-14=13 14-22=7",
    ),
    "warehouse export, day first": (
        """SITE|WORKDATE|YEARWEEK|HOUR|LINES|PICKERS_REQ
        DC1|16032026|202612|6|900|8
        DC1|16032026|202612|7|1300|11
        DC1|17032026|202612|6|850|7
        DC1|17032026|202612|7|1250|10""",
        "1: 6-7=8 7-8=11 | 1: 6-7=7 7-8=10",
    ),
    "call center, Italian heading of two rows": (
        """;Lunedì;;Martedì;;Totale;
        Ora;Chiamate;Operatori;Chiamate;Operatori;Chiamate;Operatori
        08:00;40;4;36;3;76;7
        09:00;75;7;70;6;145;13
        FTE;;1,4;;1,1;;2,5""",
        "1: 8-9=4 9-10=7 | 1: 8-9=3 9-10=6",
    ),
    "call center, day and measure in one heading": (
        """Interval,Mon calls,Mon agents,Tue calls,Tue agents
        08:00,40,4,36,3
        08:30,75,7,70,6""",
        "1: 8-8.5=4 8.5-9=7 | 1: 8-8.5=3 8.5-9=6",
    ),
    "call center, a row for each measure": (
        """Date,Metric,08:00,09:00,10:00
        2026-03-02,Calls offered,40,75,90
        2026-03-02,AHT,240,250,245
        2026-03-02,Agents required,4,7,8
        2026-03-03,Calls offered,36,70,80
        2026-03-03,AHT,240,250,245
        2026-03-03,Agents required,3,6,7""",
        "1: 8-9=4 9-10=7 10-11=8 | 1: 8-9=3 9-10=6 10-11=7",
    ),
    "call center export, stamps without marks": (
        """#Version: 2
        #Fields: stamp;queueId;offered;scheduledFTE;requiredFTE
        202603020800;17;40;5;4
        202603020830;17;75;5;7
        202603030800;17;36;5;3
        202603030830;17;70;5;6""",
        "1: 8-8.5=4 8.5-9=7 | 1: 8-8.5=3 8.5-9=6",
    ),
    "call center, two weeks across": (
        """,Week 1,,,,,,,Week 2,,,,,,
        Time,Mon,Tue,Wed,Thu,Fri,Sat,Sun,Mon,Tue,Wed,Thu,Fri,Sat,Sun
        8am-noon,5,5,5,5,5,2,2,6,6,6,6,6,3,3
        noon-6pm,7,7,7,7,7,1,1,8,8,8,8,8,2,2
        Paid hours,62,62,62,62,62,14,14,72,72,72,72,72,24,24
        Shrinkage,30%""",
        "5: 8-12=5 12-18=7 | 2: 8-12=2 12-18=1 | 5: 8-12=6 12-18=8 | 2: 8-12=3 12-18=2",
    ),
}


def unindented(text):
    return "\n".join(line.lstrip(" ") for line in text.splitlines())


def by_quarter_hour(demand):
    """Return the workers that `demand` gives for each quarter of an hour."""
    runs = [run.split(":") for run in demand.split("|")]
    days = [spans.split() for count, spans in runs for _ in range(int(count))]
    workers = np.zeros(96 * len(days), int)
    for day, spans in enumerate(days):
        for span in spans:
            start, end, count = map(float, span.replace("=", "-").split("-"))
            workers[(96 * day + np.arange(int(4 * start), int(4 * end))) % len(workers)] += int(
                count
            )
    return workers.tolist()
