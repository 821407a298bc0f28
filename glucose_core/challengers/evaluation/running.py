"""Doing a comparison's jobs, side by side."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import get_context
from pathlib import Path

from tqdm import tqdm

from glucose_core.challengers.evaluation.cache import ResultCache
from glucose_core.challengers.evaluation.jobs import FitJob, JobResult, Run, plan, work
from glucose_core.challengers.evaluation.people import EvaluationError, Participant

Results = dict[Run, dict[str, JobResult]]

_people_of_this_worker: dict[str, Participant] = {}


def forecast_all(
    runs: Sequence[Run],
    people: Sequence[Participant],
    fold_weights: Sequence[Path],
    workers: int,
    cache: ResultCache | None,
) -> Results:
    """Every run's forecasts for every person, with a progress bar on standard error."""
    plans = {run: plan(run, people, fold_weights) for run in runs}
    jobs = list(dict.fromkeys(job for its_jobs in plans.values() for job in its_jobs))
    done = {job: results for job in jobs if cache and (results := cache.load(job))}
    waiting = sorted((job for job in jobs if job not in done), key=lambda job: not job.training_logs)  # long fits first
    with tqdm(total=len(jobs), initial=len(done), desc="Forecasting", unit="job") as bar:
        for job, results in _finish(waiting, {person.name: person for person in people}, workers):
            done[job] = results
            if cache:
                cache.save(job, results)
            bar.set_postfix_str(job.run.model, refresh=False)
            bar.update()
    return {run: {name: result for job in plans[run] for name, result in done[job].items()} for run in runs}


def _finish(
    jobs: Sequence[FitJob], people: dict[str, Participant], workers: int
) -> Iterator[tuple[FitJob, dict[str, JobResult]]]:
    if min(workers, len(jobs)) <= 1:
        yield from ((job, work(job, people)) for job in jobs)
        return
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # workers inherit these, and keep to a core each
        os.environ.setdefault(variable, "1")
    pool = ProcessPoolExecutor(min(workers, len(jobs)), get_context("spawn"), _receive, (people,))
    try:
        futures = {pool.submit(_work_here, job): job for job in jobs}
        yield from ((futures[future], future.result()) for future in as_completed(futures))
    except BrokenProcessPool as error:
        raise EvaluationError("A worker was stopped, perhaps for want of memory. Try fewer --jobs.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _receive(people: dict[str, Participant]) -> None:
    _people_of_this_worker.update(people)


def _work_here(job: FitJob) -> dict[str, JobResult]:
    return work(job, _people_of_this_worker)
