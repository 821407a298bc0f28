"""All that talks to the phone or the browser. Only `services` imports Flet."""
