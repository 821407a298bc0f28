"""How far back a forecast looks. Importing this loads no numerical library."""

from datetime import UTC, datetime, timedelta

PROFILE_DAYS = 21  # what is usual for a person comes from this many days before each day
PERSONAL_FIT_DAYS = 14  # the personal correction learns from the forecasts of this many days
LOW_HISTORY_DAYS = 35  # the chance of a low draws on the lows of this many days before each day
RECENT_DAYS = (
    13  # everything else: a week of insulin before the filter's run, and the longest temporary rate before that
)
MEMORY_DAYS = PERSONAL_FIT_DAYS + 1 + PROFILE_DAYS  # the first of those days warms up on the day before it


def memory_start(now: datetime) -> datetime:
    """No entry before this has any part in a forecast at `now`, except to say which basal rate stands then."""
    midnight = now.astimezone(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
    return midnight - timedelta(days=MEMORY_DAYS + 1)  # the reading may be from just before midnight
