import pytest

from tests.glucose_core.exchange.files import facts, read, timed

CLARITY_SPANISH = (
    "Índice;Marca temporal (AAAA-MM-DDThh:mm:ss);Tipo de evento;Subtipo de evento;Paciente;Dispositivo;ID;"
    "Nivel de glucosa (mmol/l);Nivel de insulina (u);Nivel de carbohidratos (gramos)\n"
)


def test_a_translated_clarity_file_is_read_by_position():
    rows = ["EGV;;;;;7,5;;", "Insulina;Acción rápida;;;;;4;", "Insulina;Acción prolongada;;;;;20;"]
    rows += ["Carbohidratos;;;;;;;30", "Calibración;;;;;5;;", "Alerta;Alto;;;;13;;", "Insulina;Otra;;;;;9;"]
    export = read(CLARITY_SPANISH + "".join(f"1;2025-03-14T08:0{at}:00;{row}\n" for at, row in enumerate(rows)))
    assert [fact[12:] for fact in facts(export)] == [
        *("cgm 135.12", "bolus 4", "basal_dose 20", "carbs 30", "fingerstick 90.08")
    ]
    assert export.questions[0].topic == "insulin"


def test_a_clarity_number_outranks_its_low_subtype():
    assert facts(read(CLARITY_SPANISH + "1;2025-03-14T08:00:00;EGV;Low;;;;2,0;;\n")) == ["03-14 08:00 cgm 36.03"]


FINNISH = (
    "Indeksi;Aikaleima (VVVV-KK-PPTtt:mm:ss);Tapahtuma;Alatyyppi;Potilas;Laite;Lähde;Glukoosi (mmol/l);"
    "Insuliini (u);Hiilihydraatit (g);Kesto (tt:mm:ss);Muutos (mmol/l/min);Lähettimen aika;Lähetin\n"
    "1;;Hälytys;Ylä;;;;13;;;;;;\n"
)


def finnish(*rows):
    """Rows are a minute, an event, a glucose cell and a transmitter time."""
    return FINNISH + "".join(
        f"2;2025-03-14T08:{at:02}:00;{event};;;;;{mmol};;;;;{count};\n" for at, event, mmol, count in rows
    )


def test_in_an_unknown_language_a_reading_is_a_row_with_a_transmitter_time():
    export = read(finnish((0, "Arvo", 5, 300), (2, "Tarkistus", 6, ""), (3, "Hälytys", 13, 480), (5, "Arvo", 7, 600)))
    assert timed(export) == ["08:00 cgm 90.08", "08:02 fingerstick 108.09", "08:05 cgm 126.11"]


def test_without_transmitter_times_the_readings_are_the_five_minute_series():
    export = read(finnish(*((at, "Arvo", 5, "") for at in (0, 5, 10)), (12, "Tarkistus", 6, "")))
    assert [entry.kind for entry in export.entries] == ["cgm", "cgm", "cgm", "fingerstick"]


@pytest.mark.parametrize(("beside", "values"), [("2,5", [45.04, 40]), ("21", [378.33, 400]), ("8", [144.12])])
def test_an_unknown_word_for_low_or_high_follows_the_readings_beside_it(beside, values):
    export = read(finnish((0, "Arvo", beside, 300), (5, "Arvo", "Rajalla", 600)))
    assert [round(entry.value, 2) for entry in export.entries] == values


def test_the_three_attested_spanish_columns_are_enough():
    rows = [
        f"2025-03-14T08:{at:02}:00,Niveles estimados de glucosa,{text}"
        for at, text in enumerate(("Nivel bajo", 99, "Nivel alto"))
    ]
    export = read("Marca temporal (AAAA-MM-DDThh:mm:ss),Tipo de evento,Nivel de glucosa (mg/dl)\n" + "\n".join(rows))
    assert [entry.value for entry in export.entries] == [40, 99, 400]


def test_equal_readings_seconds_apart_are_one_only_if_the_transmitter_agrees():
    def file(second_count):
        return finnish((0, "Arvo", 5, 300)) + f"3;2025-03-14T08:00:04;Arvo;;;;;5;;;;;{second_count};\n"

    assert [len(read(file(count)).entries) for count in (300, 3904)] == [1, 2]


def test_a_rate_of_change_is_the_readings_arrow():
    export = read(FINNISH + "2;2025-03-14T08:00:00;EGV;;;;;5;;;;-0,1;300;\n")
    assert timed(export) == ["08:00 cgm 90.08", "08:00 trend -1.8"]
