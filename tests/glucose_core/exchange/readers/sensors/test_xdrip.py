from tests.glucose_core.exchange.files import facts, read

XDRIP = "DAY;TIME;UDT_CGMS;BG_LEVEL;CH_GR;BOLUS;REMARK\n"


def test_xdrip_drops_its_error_mark_and_survives_quotes_in_remarks():
    export = read(XDRIP + '01.02.2025;08:00;38;;;;\n01.02.2025;08:01;;;10;;"odd\n01.02.2025;08:05;90;;;;x"\n')
    assert facts(export) == ["02-01 08:01 carbs 10", "02-01 08:05 cgm 90"]


def test_xdrip_never_takes_a_large_or_named_long_acting_dose_for_a_bolus():
    rows = "01.02.2025;08:00;;;;4;\n01.02.2025;21:00;;;;24;\n01.02.2025;22:00;;;;8;Lantus\n"
    export = read(XDRIP + rows)
    assert facts(export) == ["02-01 08:00 bolus 4", "02-01 22:00 basal_dose 8"]
    assert export.questions[0].topic == "insulin"
    assert facts(read(XDRIP + rows, long_acting_from_u=20))[1] == "02-01 21:00 basal_dose 24"
