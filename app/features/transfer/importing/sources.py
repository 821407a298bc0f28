"""Where each source's file comes from."""

from glucose_core.i18n import N_

SOURCES = {
    N_("Sensors"): {
        "Dexcom Clarity": (  # not translated
            N_(
                "Sign in to the Clarity website, choose the days, and use the Export button above the report. "
                "The Clarity app makes only PDF reports, which cannot be imported."
            )
        ),
        "FreeStyle Libre": N_(
            "Sign in to the LibreView website, open Glucose History and choose Download Glucose Data."
        ),
        "Juggluco": (  # not translated
            N_(
                "Open the middle-left menu, choose Export, and save Stream or History. Doses and meals are in a "
                "second file, Amounts."
            )
        ),
        "xDrip+": N_("Open the three-dot menu, choose Import / Export features, and then Export CSV (SiDiary format)."),
        "Nightscout": (  # not translated
            N_(
                "In a browser, save these three pages of your site, and zip them together: "
                "/api/v1/entries.json?count=30000, /api/v1/profile.json and "
                "/api/v1/treatments.json?count=30000&find[created_at][$gte]=2020. The profile holds your "
                "scheduled basal."
            )
        ),
    },
    N_("Pumps"): {
        "Medtronic CareLink": (  # not translated
            N_("Sign in to the CareLink website, open Reports and choose Data Export (CSV).")
        ),
        "Tandem": (  # not translated
            N_("Sign in to the Tandem Source website, open the Daily Timeline report and choose Export CSV.")
        ),
        N_("Glooko and Omnipod 5"): N_(
            "Sign in to the Glooko website and choose Export to CSV. Import the whole zip file."
        ),
        "Tidepool": (  # not translated
            N_("Sign in to the Tidepool website, open your profile and choose Export Data, as Excel or JSON.")
        ),
        "mylife": N_("In the mylife app, open the reports and export your logbook as CSV."),
    },
    N_("Meters and diaries"): {
        "Contour": (  # not translated
            N_("In the Contour Diabetes app, open Reports and send yourself the raw data (CSV) report.")
        ),
        "mySugr": N_("Open Report, choose CSV as the file format, and export."),
        "Diabetes:M": (  # not translated
            N_("Open Data Management, choose Export, and save your entries as CSV.")
        ),
        "Diaguard": (  # not translated
            N_("Open Settings and create a backup. It is better than the CSV export, which leaves out the units.")
        ),
        N_("Your own spreadsheet"): (
            N_(
                "Save it as CSV or Excel, with a date and a time in each row. If Glucast does not know a "
                "column's name, it asks you what the column holds."
            )
        ),
        "Glucast": (  # not translated
            N_("Choose Export in the account menu. A backup is opened with Restore a backup instead.")
        ),
    },
    N_("Activity"): {
        N_("Apple Health"): N_(
            "In the Health app, tap your picture and then Export All Health Data. Import the zip file."
        ),
        "Fitbit": (  # not translated
            N_("On the Google Takeout website, select only Fitbit and export. Import the whole zip file.")
        ),
    },
}
