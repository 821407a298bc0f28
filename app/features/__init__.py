"""One folder for each thing that a person does. `screen.py` and `widgets.py` draw; the rest is free of Flet."""
