"""Components that survive their own errors, and hooks that tie them to view state."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, Generic, ParamSpec, TypeVar, cast

import flet as ft

from app.shared.observable import Observable
from app.shared.widgets.layout import loading, stack
from app.shell.prompts import explain

P = ParamSpec("P")
T = TypeVar("T")


def component(draw: Callable[P, ft.Control]) -> Callable[P, ft.Control]:
    """Use in place of `ft.component`. There, an error while drawing stops every later redraw."""

    @wraps(draw)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> ft.Control:
        try:
            return draw(*args, **kwargs)
        except Exception as error:
            return stack(ft.Container(loading(explain(error)), padding=8))

    return ft.component(guarded)


def memoised(draw: Callable[P, ft.Control]) -> Callable[P, ft.Control]:
    """A component that is redrawn only when its arguments change."""
    return cast(Callable[P, ft.Control], cast(Any, ft.memo)(component(draw)))


def keyed(key: str, draw: Callable[P, ft.Control], *args: P.args, **kwargs: P.kwargs) -> ft.Control:
    """A component that keeps its state while its key stays, wherever it moves in a list."""
    return cast(ft.Control, cast(Any, draw)(*args, key=key, **kwargs))


def _use_once(create: Callable[[], T]) -> T:
    return cast(T, cast(Any, ft.use_state)(create)[0])


def use_observe(*states: Observable) -> None:
    """Redraw this component whenever one of these changes."""
    observer: ft.Observable = _use_once(ft.Observable)
    for state in states:
        state.subscribe(observer)


def use_view_state(create: Callable[[], T]) -> T:
    """State that lives as long as this component. If it is `Observable`, the component follows it."""
    state = _use_once(create)
    use_observe(*([state] if isinstance(state, Observable) else []))
    return state


@dataclass(frozen=True, eq=False)
class Loaded(Generic[T]):
    value: T | None = None
    error: str = ""


def use_load(work: Callable[[], T], depends_on: Sequence[Any]) -> Loaded[T]:
    """Run blocking `work` in a thread, now and whenever `depends_on` changes.

    The last value stays until the next is ready; before the first, `value` is None.
    """
    nothing: Loaded[T] = Loaded()
    loaded, set_loaded = ft.use_state(nothing)

    async def load() -> None:
        try:
            set_loaded(Loaded(await asyncio.to_thread(work)))
        except Exception as error:
            set_loaded(Loaded(error=explain(error)))

    use_task(load, depends_on)
    return loaded


def use_task(work: Callable[[], Awaitable[None]], depends_on: Sequence[Any]) -> None:
    """Await `work` now and whenever `depends_on` changes. An error is shown like a handler's."""

    async def run() -> None:
        try:
            await work()
        except Exception:
            ft.context.page.session.error("")

    ft.use_effect(run, depends_on, cleanup=lambda: None)  # with a clean-up, Flet cancels it when the screen goes


def use_text_scale() -> tuple[float, ft.Control]:
    """How much the system enlarges text, measured by an invisible probe that must be put on screen."""
    scale, set_scale = ft.use_state(1.0)
    size = 14
    letter = ft.Text(" ", style=ft.TextStyle(size=size, height=1))
    probe = ft.Container(letter, on_size_change=lambda event: set_scale(round(event.height / size, 1)))
    return scale, ft.Column([ft.Semantics(content=probe, exclude_semantics=True)], height=0)
