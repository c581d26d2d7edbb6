"""One function, called as machine code where it can be, and else in Python."""

import gc
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from easylocal.backend.background import Job
from easylocal.backend.failures import GaveUpError
from easylocal.backend.mirror import MisfitError
from easylocal.backend.provisional import AbandonedError
from easylocal.backend.supply import Supply
from easylocal.errors import CompileError

if TYPE_CHECKING:
    from easylocal.backend.native.call import Caller

__all__ = ["Kernel"]

R = TypeVar("R")

_MOST_KEPT_BYTES = 2**23


class Kernel(Generic[R]):
    """Calls `function` as machine code from `supply`, until the first time that it cannot.

    It then tells `report` why. Without a supply, it runs in Python from the start.
    """

    def __init__(
        self,
        function: Callable[..., R],
        name: str,
        supply: Supply | None,
        report: Callable[[CompileError], None],
    ) -> None:
        self.callers: list[Caller] = []
        """One for each list of types that the function has met, the latest used first."""
        self.is_behind = False
        """Whether its latest call was made before its machine code was ready."""
        self._function = function
        self._name = name
        self._supply = supply
        self._report = report
        self._job: Job | None = None

    def __call__(self, *arguments: Any) -> R:
        return self.bind(*arguments)()

    @property
    def is_compiled(self) -> bool:
        return self._supply is not None

    @property
    def crossing_seconds(self) -> float:
        """What the latest call spent on taking its data to machine code and back."""
        return self.callers[0].crossing_seconds if self.callers else 0.0

    def bind(self, *arguments: Any) -> Callable[[], R]:
        """Return the call, ready to be made once. Change no argument before it is made."""
        # A call within a provisional one will be part of that one's machine code.
        if (supply := self._supply) and not supply.is_in_provisional_call:
            try:
                found = self._caller(supply, arguments)
                call: Any = self._call_provisionally if isinstance(found, Job) else self._call
                return partial(call, supply, found, arguments)
            except CompileError as error:
                self.fall_back(error)
            except GaveUpError as gave_up:
                self.fall_back(gave_up.reason)
        return partial(self._function, *arguments)

    def prefetch(self, *arguments: Any) -> None:
        """Have machine code for such arguments compiled in the background, if there is none."""
        if self._supply:
            self._supply.prefetch(self._function, arguments, self._name)

    def release(self) -> None:
        """Let go of the latest arguments if they are large. Small ones are quicker to keep."""
        kept = [one for one in self.callers if one.array_bytes <= _MOST_KEPT_BYTES]
        if len(kept) < len(self.callers):
            self.callers = kept
            gc.collect()  # a mirror has cycles, and Python does not see how much they hold

    def fall_back(self, error: CompileError) -> None:
        """Run in Python from now on, or raise `error` if machine code was demanded."""
        if self._supply:
            self._job = None
            self._report(error)
            self._supply, self.callers = None, []

    def fall_back_if_declined(self) -> None:
        """Run in Python from now on if the job in the background has found causes for that."""
        if self._supply and self._job and self._job.is_declined:
            job, self._job = self._job, None
            try:
                self._supply.obtain(job.program, self._name)
            except CompileError as error:
                self.fall_back(error)

    def _caller(self, supply: Supply, arguments: tuple[Any, ...]) -> "Caller | Job":
        """Return machine code that is bound to `arguments`, or the job that is compiling it."""
        for position, caller in enumerate(self.callers):
            with suppress(MisfitError):
                caller.bind(arguments)
                self.callers.insert(0, self.callers.pop(position))
                return caller
        if job := self._job:
            supply.queue.poll()
            if not job.is_over:
                return job
            self._job = None
            supply.obtain(job.program, self._name)
        found = supply.new_caller(self._function, arguments, self._name)
        if isinstance(found, Job):
            self._job = found
        else:
            found.bind(arguments)  # again, as it has seen the search's clock only while that stood
            self.callers.insert(0, found)
        return found

    def _call(self, supply: Supply, caller: "Caller", arguments: tuple[Any, ...]) -> R:
        self.is_behind = supply.is_behind = False
        try:
            return caller.call()  # type: ignore[no-any-return]
        except GaveUpError as gave_up:
            reason = gave_up.reason
        self.fall_back(reason)
        return self._function(*arguments)

    def _call_provisionally(self, supply: Supply, job: Job, arguments: tuple[Any, ...]) -> R:
        self.is_behind = supply.is_behind = True
        with suppress(AbandonedError):
            return supply.call_meanwhile(job, self._function, arguments)
        return self(*arguments)
