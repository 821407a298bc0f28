"""One module per format, each with `fits(document)` and `read(document, out)`."""

# not translated: the labels are stored with each import

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.parsing.documents import Document, Json, Table, Xml
from glucose_core.exchange.readers import log, ohio
from glucose_core.exchange.readers.diaries import apple_health, contour, diabetes_m, diaguard, fitbit, mysugr
from glucose_core.exchange.readers.nightscout import records as nightscout
from glucose_core.exchange.readers.nightscout import tables as nightscout_tables
from glucose_core.exchange.readers.pumps import glooko, mylife, tandem, tidepool, tidepool_excel
from glucose_core.exchange.readers.pumps.carelink import reader as carelink
from glucose_core.exchange.readers.sensors import clarity, juggluco, libreview, xdrip
from glucose_core.exchange.readers.spreadsheet import reader as spreadsheet


@dataclass(frozen=True)
class Format:
    label: str
    shape: type[Document]
    recognises: Callable[[Any], bool]
    read: Callable[[Any, Collector], None]

    def fits(self, document: Document) -> bool:
        return isinstance(document, self.shape) and self.recognises(document)


LOG = Format("Glucast log", Table, log.fits, log.read)
SPREADSHEET = Format("Spreadsheet", Table, spreadsheet.fits, spreadsheet.read)

# The first that fits reads the document, so the least particular comes last.
FORMATS = (
    LOG,
    Format("Apple Health", Xml, apple_health.fits, apple_health.read),
    Format("OhioT1DM", Xml, ohio.fits, ohio.read),
    Format("Nightscout", Json, nightscout.fits, nightscout.read),
    Format("Tidepool", Json, tidepool.fits, tidepool.read),
    Format("Fitbit", Json, fitbit.fits_json, fitbit.read_json),
    Format("Dexcom Clarity", Table, clarity.fits, clarity.read),
    Format("Medtronic CareLink", Table, carelink.fits, carelink.read),
    Format("Tandem", Table, tandem.fits, tandem.read),
    Format("xDrip+", Table, xdrip.fits, xdrip.read),
    Format("mySugr", Table, mysugr.fits, mysugr.read),
    Format("Tidepool", Table, tidepool_excel.fits, tidepool_excel.read),
    Format("Nightscout", Table, nightscout_tables.fits, nightscout_tables.read),
    Format("Juggluco", Table, juggluco.fits, juggluco.read),
    Format("Diabetes:M", Table, diabetes_m.fits, diabetes_m.read),
    Format("Contour", Table, contour.fits, contour.read),
    Format("mylife", Table, mylife.fits, mylife.read),
    Format("Diaguard", Table, diaguard.fits_backup, diaguard.read_backup),
    Format("Diaguard", Table, diaguard.fits_export, diaguard.read_export),
    Format("LibreView", Table, libreview.fits, libreview.read),
    Format("Glooko", Table, glooko.fits, glooko.read),
    Format("Fitbit", Table, fitbit.fits_table, fitbit.read_table),
    SPREADSHEET,
)
