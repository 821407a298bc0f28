"""The screens of a signed-in person. Each is imported when it is first opened, which keeps start-up short."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

import flet as ft


@dataclass(frozen=True)
class Destination:
    title: str
    icon: ft.IconData
    feature: str  # the package under app.features that has its screen
    component: str  # called with the Session

    def load(self) -> Callable[..., ft.Control]:
        screen = importlib.import_module(f"app.features.{self.feature}.screen")
        body: Callable[..., ft.Control] = getattr(screen, self.component)
        return body


TABS = (
    Destination("Now", ft.Icons.WATER_DROP_OUTLINED, "now", "NowScreen"),
    Destination("History", ft.Icons.LIST_ALT_OUTLINED, "history", "HistoryScreen"),
    Destination("Plot", ft.Icons.SHOW_CHART, "plot", "PlotScreen"),
    Destination("Report", ft.Icons.ASSESSMENT_OUTLINED, "report", "ReportScreen"),
    Destination("Help", ft.Icons.HELP_OUTLINE, "help", "HelpScreen"),
)

# The account menu.
LIVE = Destination("Live readings", ft.Icons.SENSORS, "live", "LiveScreen")
NOTIFICATIONS = Destination("Notifications", ft.Icons.VIBRATION, "notifications", "NotificationsScreen")
PREFERENCES = (
    LIVE,
    Destination("Settings", ft.Icons.TUNE, "settings", "SettingsScreen"),
    Destination("Warnings", ft.Icons.NOTIFICATIONS_OUTLINED, "warnings", "WarningsScreen"),
    NOTIFICATIONS,
    Destination("Insulin", ft.Icons.VACCINES_OUTLINED, "settings.insulin", "InsulinScreen"),
)
DATA = (
    Destination("Import a file", ft.Icons.FILE_DOWNLOAD_OUTLINED, "transfer.importing", "ImportScreen"),
    Destination("Export", ft.Icons.FILE_UPLOAD_OUTLINED, "transfer.exporting", "ExportScreen"),
    Destination("Back up", ft.Icons.SAVE_OUTLINED, "transfer.backups", "BackupScreen"),
    Destination("Restore a backup", ft.Icons.SETTINGS_BACKUP_RESTORE, "transfer.backups", "RestoreScreen"),
)
# On the login screen, for a new device. Its component is called with the Window.
RESTORE_AS_NEW = Destination(
    "Restore a backup", ft.Icons.SETTINGS_BACKUP_RESTORE, "transfer.backups", "RestoreAsNewScreen"
)
