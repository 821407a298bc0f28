"""Finished jobs on disk, so that a long comparison can be resumed or extended."""

import hashlib
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from glucose_core.challengers.evaluation.jobs import FitJob, JobResult
from glucose_core.challengers.evaluation.people import Participant


class ResultCache:
    """A file is named for its model and for all the data behind it. It does not know when the code has changed."""

    def __init__(self, folder: Path, people: Sequence[Participant]) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.digests = folder, {person.name: _digest(person) for person in people}

    def path(self, job: FitJob) -> Path:
        data = [[self.digests[name] for name in names] for names in (job.people, job.training_logs)]
        digest = hashlib.sha256(repr((job.run.inputs, data)).encode())
        digest.update(job.weights.read_bytes() if job.weights else b"")
        return self.folder / f"{job.run.model}.{digest.hexdigest()[:24]}.npz"

    def load(self, job: FitJob) -> dict[str, JobResult] | None:
        """None if the job has not been done, or its file is damaged."""
        try:
            with self.path(job).open("rb") as file, np.load(file) as arrays:
                return {
                    name: JobResult(arrays[f"mgdl{place}"], arrays[f"fallback{place}"], *arrays[f"cpu{place}"].tolist())
                    for place, name in enumerate(job.people)
                }
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None

    def save(self, job: FitJob, results: dict[str, JobResult]) -> None:
        arrays: dict[str, Any] = {}
        for place, name in enumerate(job.people):
            mgdl, fallback, *seconds = results[name]
            arrays |= {f"mgdl{place}": mgdl, f"fallback{place}": fallback, f"cpu{place}": np.array(seconds)}
        np.savez(self.path(job), **arrays)


def _digest(person: Participant) -> str:
    rows = [(entry.time.isoformat(), entry.kind, entry.value, entry.minutes) for entry in person.log.entries]
    return hashlib.sha256(repr((str(person.test_from), rows)).encode()).hexdigest()
