"""Charts as plain data, free of Flet. `app.shared.widgets.chart` draws them."""
