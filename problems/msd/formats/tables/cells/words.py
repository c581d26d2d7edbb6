"""The words of headings, without case or accents. One that ends in `*` stands for all it starts."""

# ruff: noqa: RUF001

from enum import Enum

__all__ = [
    "COUNTS",
    "EXTREMES",
    "FILLERS",
    "FULL_TIME",
    "LATE",
    "METRIC",
    "MODIFIERS",
    "PEOPLE",
    "PHRASES",
    "PLANS",
    "SUPPLY",
    "TEAMS",
    "Role",
]


class Role(Enum):
    """The words that give a heading its role. Where it has several, the first here wins."""

    MEASURE = (
        "aht asa sla rate ratio percent pct occupancy utilization utilisation shrinkage "
        "productivity temperatur* auslastung quote taux tasa tasso prozent* porcent* pourcent* "
        "percentage* percentuale procent* процент*"
    )
    MONEY = (
        "cash margin tips betrag montant importe importo cost costs wage wages "
        "salary payroll price prices spend profit eur euro euros usd gbp chf pln sek nok dkk czk "
        "huf dollar dollars kosten lohn lohne gehalt preis cout couts salaire* prix coste costes "
        "costo costos costi salario* precio* custo custos kostnad* omkostning* kustannu* koszt* "
        "naklad* koltseg* costuri maliyet* стоимост* затрат* κοστος"
    )
    JOB = (
        "nurse nurses rn rns hca hcas cna cnas lpn lpns midwives doctor doctors physicians carers "
        "caregivers operators cashier cashiers pickers packers loaders drivers guards assistants "
        "associates advisors advisers reps representatives clerks cooks chefs waiters servers "
        "baristas cleaners porters technicians officers handlers takers attendants pflegekraft* "
        "pflegekrafte fachkrafte pfleger arzte kassierer* verkaufer* berater fahrer "
        "kommissionierer* infirmier* soignants caissier* vendeu* conseiller* operateur* "
        "preparateur* enfermer* cajer* vendedor* dependient* operador* operari* asesor* "
        "infermier* operatori cassier* commessi enfermeir* atendente* verpleegkundige* verkopers "
        "sjukskotersk* sygeplejersk* sykepleier* hoitaj* myyj* pielegniar* kasjer* konsultan* "
        "sestry apolo* hemsire* kasiyer* temsilci* медсестр* кассир* оператор* продавц* νοσηλευτ*"
    )
    STAFF = (
        "staff staffing agent agents worker workers employee employees fte ftes "
        "wte heads kopfe headcount "
        "people persons personnel workforce manpower crew colleagues mitarbeiter mitarbeiter* "
        "mitarbeitende personen personal besetzung agenten arbeitskrafte vza vzk effectif "
        "effectifs employes personnes etp agentes empleados trabajadores plantilla dotacion "
        "personas personale addetti agenti dipendenti organico persone funcionarios colaboradores "
        "pessoal pessoas medewerkers personeel bezetting bemanning bemanding anstallda ansatte "
        "medarbetare medarbejdere medarbeidere personer henkilost* tyontekij* miehity* pracowni* "
        "obsada personel agenci agentow zamestnanc* pracovni* letszam* dolgozo* munkatars* "
        "angajati lucratori calisan* eleman* сотрудник* персонал* работник* προσωπικο* υπαλληλ* "
        "εργαζομεν*"
    )
    VOLUME = (
        # people who are served
        "customer customers client* visitor visitors visits guest guests patient* passenger "
        "passengers pax shoppers footfall diners covers callers users students pupils children "
        "residents attendees census admissions discharges served waiting arrivals arrival "
        "departures traffic kunde* besuch* gaste* passagier* fahrgast* bewohner* frequenz "
        "belegung visiteur* visites passager* couverts frequentation affluence visitante* visitas "
        "paciente* pasajero* comensales afluencia visitator* pazient* passegger* ospiti coperti "
        "passageiro* utentes klant* bezoeker* gasten kund kunder besok* besog* gaster asiak* "
        "potila* kavij* klient* klienc* pacjen* pacient* zakazni* navstev* ugyfel* vasarlo* vevo* "
        "beteg* latogato* musteri* hastalar* ziyaretci* yolcu* клиент* покупател* посетител* "
        "пациент* пассажир* πελατ* ασθεν* επισκεπτ* "
        # work and things
        "call calls volume volumes vol contact contacts offered handled answered abandoned handle "
        "talk tickets chats emails messages requests cases orders lines items units pieces "
        "parcels packages pallets cartons boxes picks shipments deliveries trucks vehicles cars "
        "flights bags meals beds bookings reservations appointments transactions receipts "
        "throughput pageviews clicks sessions hits downloads trips rides riders ridership scans "
        "loads containers totes rooms tables seats checkins entries enquiries inquiries queries "
        "incidents jobs tasks tests samples prescriptions surgeries births ambulances baskets "
        "products articles skus consumption litres liters coffees drinks pizzas interactions "
        "conversations letters documents claims invoices workload kg tons tonnes kwh "
        "anruf* volumen aufkommen auftrag* bestellung* paket* paletten sendung* lieferung* stuck* "
        "betten bons appel* commandes colis palettes livraisons repas lits llamada* pedido* "
        "paquetes palets envios unidades camas chiamat* ordini pacchi colli pezzi scontrini letti "
        "chamada* ligacoes encomendas oproep* gesprek* bestelling* pakket* bedden samtal* opkald "
        "anrop ordrar ordrer pakker puhelu* tilau* polacze* zamowie* paczk* przesyl* palet hovor* "
        "objednav* zasil* hivas* rendeles* csomag* apelur* comenzi colete cagri* siparis* koli "
        "звонк* вызов* заказ* обращени* κλησ* παραγγελ* "
        # takings
        "sales revenue revenues turnover takings income umsatz* erlos* verkaufe ventes recettes "
        "chiffre ventas ingresos facturacion vendite fatturato incass* vendas faturamento receita "
        "omzet verkopen forsaljning omsattning omsætning omsetning salg myynti sprzedaz* obrot* "
        "przychod* trzb* forgalom* bevetel* vanzari incasari satis satislar ciro выручк* продаж* "
        "πωλησ* τζιρος"
    )
    DEMAND = (
        "demand dmd required requirement requirements req reqd need needed needs bedarf soll "
        "benotigt* besoin besoins demande requis demanda requeridos necesarios fabbisogno "
        "richiesti domanda necessarios behoefte benodigd* nodig behov tarve zapotrzebowanie "
        "potreba szukseges necesar ihtiyac* gerekli потребност*"
    )
    FORECAST = "forecast forecasts fcst predicted prognose prevision pronostico"
    TOTAL = (
        "total totals subtotal sum sums average avg mean summe gesamt insgesamt durchschnitt "
        "somme totaux moyenne suma totales promedio totale somma soma totaal som gemiddeld summa "
        "totalt yhteensa razem celkem "
        "media srednia prumer atlag medie keskiarvo genomsnitt gennemsnit ortalama среднее "
        " osszesen toplam ukupno spolu итого всего разом συνολο σ max "
        "maximum minimum peak"
    )
    START = (
        "start starts begin from von beginn anfang ab debut inicio desde inizio dalle van od fran "
        "fra alkaa alku kezdes inceput baslangic начало εναρξη"
    )
    END = (
        "end ends ending to until till stop finish bis ende fin hasta fine alle fim ate tot eind "
        "einde do til slut paattyy loppu vege koniec konec sfarsit bitis конец окончание ληξη"
    )
    LENGTH = "length lengths duration dauer lange duree duracion durata duracao duur"
    WEEKDAY = "weekday wday dow dayofweek wochentag"
    DATE = "date datetime timestamp datum fecha data dato zeitstempel tarih pvm дата"
    HOUR = (
        "hour hours hr hrs h stunde stunden std heure heures hora horas ora ore uur uren timme "
        "timmar"
    )
    TIME = (
        "time times clock zeit uhrzeit horaire horario orario tijd tid godzina cas saat klo время"
    )
    MINUTE = "minute minutes min minuten minuto"
    PERIOD = "period prd slot timeslot interval t periode intervall intervalle periodo intervalo"
    DAY = "day days tag tage jour jours dia dias giorno giorni dag dagen dzien gun день"
    WEEK = (
        "week wk woche kw semaine semana settimana vecka uge uke viikko tydzien tyden hafta неделя"
    )
    MONTH = "month monat mois mes mese maand"
    YEAR = "year jahr annee ano anno jaar"
    SITE = (
        "site location store branch team department dept ward queue skill standort filiale "
        "abteilung sede centro tienda lieu magasin locatie"
    )


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Words of a total that also name a busy or a quiet time of day.
EXTREMES = _words("max maximum minimum peak")
# Words of staff that sum a day up.
FULL_TIME = _words("fte ftes wte vza vzk etp headcount heads kopfe shifts duties schichten")
# Words of staff that may as well count those who are served.
PEOPLE = _words("people persons personen personnes personas persone pessoas personer")
# Staff who are there, as against staff who are needed.
SUPPLY = _words(
    "scheduled sched rostered actual actuals available present staffed gap variance "
    "difference diff surplus "
    "over under delta ist geplant eingeplant differenz abweichung planifies presents "
    "ecart programados disponibles presenti ingepland"
)
# After a volume, these make it the name of a team: Sales floor, Customer service.
TEAMS = _words(
    "team teams floor desk service services support care dept department center centre dienst "
    "transport assistance relations success hotline office"
)
# Names of shifts that start after noon.
LATE = _words("afternoon evening evenings eve night nights noc pm twilight overnight")
# Words of a title that make its table one of staff, whatever else it names.
PLANS = _words("rota roster rooster planning dienstplan schichtplan cuadrante")
# Headings of a column that names what each row counts.
METRIC = _words("metric measure kpi indicator variable kennzahl indicateur indicador metrica")
# Volumes that also describe a workplace, before a word that is not known: Patient transport.
MODIFIERS = _words("customer client patient visitor guest passenger sales contact")
# Beside these, the singular of a volume is that volume: Order count.
COUNTS = _words("count counts cnt number num nb qty quantity avg average total volume")
# Words that say nothing of what is counted.
FILLERS = _words(
    "per of by the in no number numbers count counts cnt num nr nb qty quantity amount flow load "
    "paid worked labor labour man daily weekly hourly grand net gross target equivalent full at a "
    "pro je anzahl de du par por di"
)
# Patterns whose words mean something else together, and what they mean.
PHRASES = {
    # What follows these only says how a figure was worked out.
    r"\b((in|ex)[ck]l\w*|based|assum\w+|with|without|after|ohne|mit|avec|hors|notes?(?=:))\b.*": "",
    r"(?<=[a-z]{3})(?<!head)(?<!dis)(count|cnt)\b": " count",
    r"sales ?(people|persons)": " staff ",
    r"call.?cent(er|re)|on.call|servi\w+ (al )?client\w*|atencion al cliente": " ",
    r"(call|arrival|contact).?(?=time|date)": " ",
    r"cost.?cent(er|re)|kostenstelle": " department ",
    r"full.time.equivalents?|vollzeit\w+|f\.t\.e|equivalents? temps plein": " fte ",
    r"service.?level": " sla ",
    r"hasta (sayisi|adedi)": " patients ",
    "[$€£¥₺₽]": " eur ",
    r"(?<![\d ])\s*%|^%": " percent ",
}
