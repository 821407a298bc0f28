import pytest

from glucose_core.exchange import FileError, read_file
from glucose_core.exchange.parsing import xml_tags
from tests.glucose_core.exchange.files import CASES, facts, read, zipped


def record(kind, start, end, value, unit="count", source="Watch", **metadata):
    inside = "".join(f'<MetadataEntry key="{key}" value="{value}"/>' for key, value in metadata.items())
    return (
        f'<Record type="HKQuantityTypeIdentifier{kind}" sourceName="{source}" unit="{unit}" device="&lt;a>" '
        f'startDate="2025-03-14 {start}:00 +0000" endDate="2025-03-14 {end}:00 +0000" value="{value}">'
        f"{inside}</Record>\n"
    )


def health(*records):
    return f"<HealthData>\n{''.join(records)}</HealthData>"


def test_glucose_in_mmol_is_converted_and_a_meters_app_gives_finger_sticks():
    mmol = "mmol&lt;180.1558800000541&gt;/L"
    sensor = record("BloodGlucose", "08:00", "08:00", 5, mmol, "Dexcom")
    meter = record("BloodGlucose", "08:01", "08:01", 99, "mg/dL", "Contour")
    assert facts(read(health(sensor, meter))) == ["03-14 08:00 cgm 90.08", "03-14 08:01 fingerstick 99"]


def test_loops_basal_is_units_over_a_span_and_insulin_without_a_reason_is_asked():
    export = read(
        health(
            record("InsulinDelivery", "08:00", "08:30", 0.4, HKInsulinDeliveryReason=1),
            record("InsulinDelivery", "08:30", "08:40", 0, HKInsulinDeliveryReason=1),
            record("InsulinDelivery", "09:00", "09:04", 6, HKInsulinDeliveryReason=2),
            record("InsulinDelivery", "10:00", "10:00", 20),
        )
    )
    assert [fact[6:] for fact in facts(export)] == [
        *("08:00 basal_rate 0.8 for 30", "08:30 basal_rate 0 for 10", "09:00 bolus 6")
    ]
    assert export.questions[0].topic == "insulin"


def test_a_phones_steps_count_only_where_the_watch_has_none():
    phone = record("StepCount", "08:05", "08:15", 800, source="Test's iPhone")
    export = read(health(phone, record("StepCount", "08:00", "08:10", 1000)))
    assert facts(export) == ["03-14 08:10 steps 1000", "03-14 08:15 steps 400"]


def test_the_archive_is_read_whatever_its_files_are_called():
    members = {
        "apple_health_export/Exportar.xml": health(record("HeartRate", "08:00", "08:00", 70)),
        "apple_health_export/export_cda.xml": "<ClinicalDocument><patient><name/></patient></ClinicalDocument>",
        "apple_health_export/electrocardiograms/ecg.csv": "Name,Test\nRecorded Date,2025-03-14\n",
    }
    assert facts(read(zipped(members))) == ["03-14 08:00 heart_rate 70"]


@pytest.mark.parametrize("size", [7, 100, 333])
def test_where_the_chunks_end_changes_nothing(monkeypatch, size):
    whole = read_file(CASES / "apple_health_ios16_malformed.xml")
    monkeypatch.setattr(xml_tags, "CHUNK_CHARS", size)
    assert read_file(CASES / "apple_health_ios16_malformed.xml") == whole


def test_entities_are_never_expanded_and_comments_never_read():
    dtd = '<!DOCTYPE HealthData [<!ENTITY a "99"><!ENTITY b "&a;&a;">]>'
    hidden = f"<!-- {record('HeartRate', '08:00', '08:00', 70)} -->"
    assert not read(dtd + health(record("HeartRate", "08:00", "08:00", "&a;"), hidden)).entries


def test_a_cut_export_is_refused():
    with pytest.raises(FileError, match="cut short"):
        read(health(record("HeartRate", "08:00", "08:00", 70))[:-5])
