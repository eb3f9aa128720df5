"""Makes in a pause what the user is likely to ask for next: a slider's next stop, or the next selection."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from trajgroup._util.sharing import Check
from trajgroup.errors import UserError
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene, filter_scene
from trajgroup_widgets.state.worker import Worker

if TYPE_CHECKING:
    from trajgroup_widgets.state.traits import State

_Result = TypeVar("_Result")

_PAUSE = 0.07  # seconds, in which the browser paints the last answer
_MOST_GROUPS = 500_000  # More take too much time and memory for a guess.

Call = tuple[Any, ...]
"""A function that needs no lock, followed by its arguments. Equal calls give equal results."""


class Guess(NamedTuple):
    """Values that the state's traits may have next."""

    m: int
    delta: Any
    selection: int | None


class Outlook(NamedTuple):
    """What the widgets show, now or if a guess comes true."""

    scene: GroupsScene
    selected: Focus | None


class Foresight:
    """A result is looked up by its call, so a wrong or outdated guess can only waste time.

    Attributes
    ----------
    planners
        Each yields, under the state's lock, the calls that one widget would make for an outlook. A call is
        made before the next is asked for.
    """

    def __init__(self, state: State) -> None:
        self._state = state
        self._results: dict[Guess, dict[Call, Any]] = {}
        self.planners: list[Callable[[Outlook], Iterable[Call]]] = []
        self.worker = Worker("foresight")
        state.observe(self._notice_scene, "scene")

    def expect(self, *changes: dict[str, Any]) -> None:
        """Prepare for each of some changes to m, δ or the selection, in this order, and forget older ones."""
        state = self._state
        with state.lock:
            present = Guess(state.m, state.delta, state.selection)
            guesses = [present._replace(**change) for change in changes]
            self._results = {guess: self._results.get(guess, {}) for guess in (present, *guesses)}
            self.worker.submit(partial(self._prepare, guesses), _PAUSE)

    @property
    def has_foreseen_the_present(self) -> bool:
        state = self._state
        return bool(self._results.get(Guess(state.m, state.delta, state.selection)))

    def find(self, call: Call) -> Any:
        """The result of a call if it has been foreseen, or else None."""
        return next((results[call] for results in self._results.values() if call in results), None)

    def result(self, function: Callable[..., _Result], *arguments: Any) -> _Result:
        """What a function returns. It is called only if that has not been foreseen."""
        found = self.find((function, *arguments))
        return function(*arguments) if found is None else found

    def _notice_scene(self, change: Any) -> None:
        self.worker.cancel()
        if getattr(change.old, "window_scene", None) is not change.new.window_scene:
            self._results = {}  # They would keep the old structure in memory.

    def _prepare(self, guesses: list[Guess], check: Check) -> None:
        for guess in guesses:
            with suppress(UserError):  # The user hears of it if the guess comes true.
                self._prepare_one(guess, check)

    def _prepare_one(self, guess: Guess, check: Check) -> None:
        state = self._state
        with state.lock:
            check()
            results = self._results.get(guess, {})
            scene, selected = state.outlook
            keeps_filter = (guess.m, guess.delta) == (state.m, state.delta)
            keeps_selection = guess.selection == state.selection
            if state.is_outdated():
                return

        def make(call: Call) -> Any:
            check()
            results[call] = self.result(*call)
            return results[call]

        if not keeps_filter:
            delta = scene.tracks.clock.length(guess.delta, "delta")
            if scene.structure_scene.tally.count(guess.m, delta) > _MOST_GROUPS:
                return
            look = scene.colouring.mode, scene.theme
            scene = make((filter_scene, scene.window_scene, guess.m, guess.delta, *look))
        if guess.selection is not None and guess.selection not in scene.groups:
            selected = None
        elif not keeps_selection:
            selected = make((GroupsScene.focus, scene, guess.selection))
        with state.lock:
            calls = chain.from_iterable([plan(Outlook(scene, selected)) for plan in self.planners])
        while True:
            with state.lock:
                check()
                call = next(calls, None)
            if call is None:
                return
            make(call)
