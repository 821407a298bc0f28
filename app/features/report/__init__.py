"""The consensus figures and the clinic PDF."""
