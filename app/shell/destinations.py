"""The screens of a signed-in person. Each is imported when it is first opened, which keeps start-up short."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

import flet as ft

from app.shared.widgets.theme import WIDEST
from glucose_core.i18n import N_

WIDEST_CHART = 1400


@dataclass(frozen=True)
class Destination:
    title: str  # marked, and translated where it is shown
    icon: ft.IconData
    feature: str  # the package under app.features that has its screen
    component: str  # called with the Session
    widest: float = WIDEST  # on a wide screen; lines of text would be too long to read

    def load(self) -> Callable[..., ft.Control]:
        screen = importlib.import_module(f"app.features.{self.feature}.screen")
        body: Callable[..., ft.Control] = getattr(screen, self.component)
        return body


TABS = (
    Destination(N_("Now"), ft.Icons.WATER_DROP_OUTLINED, "now", "NowScreen", WIDEST_CHART),
    Destination(N_("History"), ft.Icons.LIST_ALT_OUTLINED, "history", "HistoryScreen"),
    Destination(N_("Plot"), ft.Icons.SHOW_CHART, "plot", "PlotScreen", WIDEST_CHART),
    Destination(N_("Report"), ft.Icons.ASSESSMENT_OUTLINED, "report", "ReportScreen"),
    Destination(N_("Help"), ft.Icons.HELP_OUTLINE, "help", "HelpScreen"),
)

# The account menu.
LIVE = Destination(N_("Live readings"), ft.Icons.SENSORS, "live", "LiveScreen")
NOTIFICATIONS = Destination(N_("Notifications"), ft.Icons.VIBRATION, "notifications", "NotificationsScreen")
PREFERENCES = (
    LIVE,
    Destination(N_("Settings"), ft.Icons.TUNE, "settings", "SettingsScreen"),
    Destination(N_("Warnings"), ft.Icons.NOTIFICATIONS_OUTLINED, "warnings", "WarningsScreen"),
    NOTIFICATIONS,
    Destination(N_("Insulin"), ft.Icons.VACCINES_OUTLINED, "settings.insulin", "InsulinScreen"),
)
DATA = (
    Destination(N_("Import a file"), ft.Icons.FILE_DOWNLOAD_OUTLINED, "transfer.importing", "ImportScreen"),
    Destination(N_("Export"), ft.Icons.FILE_UPLOAD_OUTLINED, "transfer.exporting", "ExportScreen"),
    Destination(N_("Back up"), ft.Icons.SAVE_OUTLINED, "transfer.backups", "BackupScreen"),
    Destination(N_("Restore a backup"), ft.Icons.SETTINGS_BACKUP_RESTORE, "transfer.backups", "RestoreScreen"),
)
# On the login screen, for a new device. Its component is called with the AppState.
RESTORE_AS_NEW = Destination(
    N_("Restore a backup"), ft.Icons.SETTINGS_BACKUP_RESTORE, "transfer.backups", "RestoreAsNewScreen"
)
