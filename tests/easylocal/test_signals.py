import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from easylocal.signals import STOP_SIGNALS, interrupt_postponed, sigterm_as_ctrl_c


@pytest.mark.parametrize("number", STOP_SIGNALS)
@pytest.mark.parametrize("signals", [1, 3])
def test_only_the_first_interrupt_waits_for_the_block(number, signals):
    steps = []

    def work():
        with sigterm_as_ctrl_c(), interrupt_postponed():
            for step in range(signals):
                signal.raise_signal(number)
                steps.append(step)

    before = list(map(signal.getsignal, STOP_SIGNALS))
    with pytest.raises(KeyboardInterrupt):
        work()
    assert steps == [0]
    assert list(map(signal.getsignal, STOP_SIGNALS)) == before


def test_an_ignored_sigterm_stays_ignored():
    before = signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        with sigterm_as_ctrl_c(), interrupt_postponed():
            assert signal.getsignal(signal.SIGTERM) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGTERM, before)


def test_another_thread_leaves_the_handlers_alone():
    def handler_within():
        with sigterm_as_ctrl_c(), interrupt_postponed():
            return signal.getsignal(signal.SIGTERM)

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(handler_within).result() == signal.getsignal(signal.SIGTERM)
