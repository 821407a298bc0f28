"""The fitted numbers of the forecaster, and their file."""

# not translated

import zipfile
from dataclasses import asdict, dataclass, fields
from functools import cache
from importlib.resources import files
from io import BytesIO
from pathlib import Path

import numpy as np

from glucose_core.errors import GlucastError
from glucose_core.forecast.learned.network import Network
from glucose_core.forecast.ukf.process_model import ProcessModel

SHIPPED_FILE = "weights.npz"
LAYERS = 3
NETWORKS = ("correction", "spread", "chance")


@dataclass(frozen=True)
class Weights:
    process_model: ProcessModel
    correction: Network
    spread: Network
    chance: Network


@cache
def shipped_weights() -> Weights:
    return _parse(files("glucose_core.forecast").joinpath(SHIPPED_FILE).read_bytes())


def load_weights(path: Path) -> Weights:
    try:
        return _parse(path.read_bytes())
    except (ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile) as error:
        raise GlucastError(f"{path} is not a weights file from the fit script.") from error


def save_weights(weights: Weights, path: Path) -> None:
    """The same weights give the same bytes: unlike `numpy.savez`'s, the archive holds no date."""
    arrays = {name: np.array(value) for name, value in asdict(weights.process_model).items()}
    for name, network in ((name, getattr(weights, name)) for name in NETWORKS):
        arrays |= {f"{name}_centre": network.centre, f"{name}_spread": network.spread}
        for i, (matrix, biases) in enumerate(network.layers):
            arrays |= {f"{name}_weights_{i}": matrix, f"{name}_biases_{i}": biases}
    with zipfile.ZipFile(path, "w") as archive:
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as file:
                np.save(file, array)


def _parse(data: bytes) -> Weights:
    with np.load(BytesIO(data), allow_pickle=False) as arrays:
        networks = [
            Network(
                arrays[f"{name}_centre"],
                arrays[f"{name}_spread"],
                tuple((arrays[f"{name}_weights_{i}"], arrays[f"{name}_biases_{i}"]) for i in range(LAYERS)),
            )
            if name != "chance" or "chance_centre" in arrays
            else shipped_weights().chance  # a file from before the chance of a low was fitted
            for name in NETWORKS
        ]
        process_model = ProcessModel(**{field.name: float(arrays[field.name]) for field in fields(ProcessModel)})
    return Weights(process_model, *networks)
