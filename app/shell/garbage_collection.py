"""Keeps Python's collector of reference cycles from pausing the screens."""

import gc

# A screen or a report makes tens of thousands of objects. At Python's usual threshold, it is often interrupted by a
# full collection, which walks every loaded module.
ALLOCATIONS_PER_COLLECTION = 20_000


def collect_less_often() -> None:
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
