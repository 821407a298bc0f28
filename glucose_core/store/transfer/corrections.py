"""What the former forms of a corrected dose keep out. A stored dose answers for one real dose only."""

from collections.abc import Sequence

from glucose_core.store.entries.records import Record
from glucose_core.store.entries.same_event import Span, dual_waves
from glucose_core.store.transfer.matching import Matching, match, match_exact


def disproved_forms(incoming: Sequence[Record], matching: Matching) -> list[Record]:
    """The mistyped forms of doses that a device has reported as corrected. Its record of such a form is a second dose.

    A backup can hold the mistyped form itself, and a part of a dual wave can equal a correction of its sum.
    """
    if any(record.typed_here for record in incoming):
        return []
    pairs = [(one, stored) for one, stored in matching.pairs if stored.provenance and stored.former]
    in_waves = {id(part) for wave in dual_waves(incoming) for part in wave.parts} if pairs else set()
    reported = [stored for one, stored in pairs if id(one) not in in_waves]
    reported += (stored for stored in matching.unclaimed if stored.reported_us is not None)
    return [form for record in reported for form in record.former if form.unconfirmed]


def matching_forms(
    records: Sequence[Record], others: Sequence[Record], *, local_times: bool = False, span: Span | None = None
) -> set[int]:
    """The `id()` of each record that is one of the others. A mistimed form matches only a copy of what was typed."""
    timed, other_timed = ([one for one in side if not one.mistimed] for side in (records, others))
    pairs = match(timed, other_timed, local_times=local_times, span=span).pairs
    taken = {id(one) for pair in pairs for one in pair}
    typed, other_typed = (
        [one for one in side if one.typed_here and id(one) not in taken] for side in (records, others)
    )
    return {id(one) for one, _ in (*pairs, *match_exact(typed, other_typed).pairs)}
