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


class LongCall(tuple[Any, ...]):
    """A call whose function also takes a progress callback, through which it is abandoned."""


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
        with self._state.lock:
            present = self._present
            guesses = [present._replace(**change) for change in changes]
            self._results = {guess: self._results.get(guess, {}) for guess in (present, *guesses)}
            self.worker.submit(partial(self._prepare, guesses), _PAUSE)

    @property
    def has_foreseen_the_present(self) -> bool:
        return bool(self._results.get(self._present))

    def find(self, call: Call) -> Any:
        """The result of a call if it has been foreseen, or else None."""
        return next((results[call] for results in self._results.values() if call in results), None)

    def result(self, function: Callable[..., _Result], *arguments: Any) -> _Result:
        """What a function returns. It is called only if that has not been foreseen."""
        found = self.find((function, *arguments))
        return function(*arguments) if found is None else found

    @property
    def _present(self) -> Guess:
        return Guess(self._state.m, self._state.delta, self._state.selection)

    def _notice_scene(self, change: Any) -> None:
        self.worker.cancel()
        if getattr(change.old, "window_scene", None) is not change.new.window_scene:
            self._results = {}  # They would keep the old structure in memory.

    def _prepare(self, guesses: list[Guess], check: Check) -> None:
        for guess in guesses:
            with suppress(UserError):  # The user hears of it if the guess comes true.
                self._prepare_one(guess, check)

    def _prepare_one(self, guess: Guess, check: Check) -> None:
        outlook = self._outlook(guess, check)
        if outlook is None:
            return
        with self._state.lock:
            calls = chain.from_iterable([plan(outlook) for plan in self.planners])
        while True:
            with self._state.lock:
                check()
                call = next(calls, None)
            if call is None:
                return
            self._make(call, guess, check)

    def _outlook(self, guess: Guess, check: Check) -> Outlook | None:
        """What a guess would show, unless that is not worth preparing."""
        state = self._state
        with state.lock:
            if state.is_outdated():
                return None
            scene, selected = state.outlook
            present = self._present
        if (guess.m, guess.delta) != (present.m, present.delta):
            delta = scene.tracks.clock.length(guess.delta, "delta")
            if scene.structure_scene.tally.count(guess.m, delta) > _MOST_GROUPS:
                return None
            look = scene.colouring.mode, scene.theme
            scene = self._make((filter_scene, scene.window_scene, guess.m, guess.delta, *look), guess, check)
        if guess.selection is None or guess.selection not in scene.groups:
            return Outlook(scene, selected if present.selection is None else None)
        if guess.selection != present.selection:
            selected = self._make((GroupsScene.focus, scene, guess.selection), guess, check)
        return Outlook(scene, selected)

    def _make(self, call: Call, guess: Guess, check: Check) -> Any:
        results = self._results.get(guess, {})
        check()  # Afterwards, so that nothing outdated is added to the results of a newer request.
        found = self.find(call)
        if found is None:
            function, *arguments = call
            if isinstance(call, LongCall):
                arguments.append(lambda stage, fraction: check())
            found = function(*arguments)
        results[call] = found
        return found
