from tests.glucose_core.exchange.files import facts, read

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
