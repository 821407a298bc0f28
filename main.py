"""The entry point that `flet build` needs."""

from app.shell.launch import launch

if __name__ == "__main__":
    launch()
