"""Work that is shared between threads, and the allocator's settings around it."""

import threading
from concurrent.futures import CancelledError

import pytest

from trajgroup._util import allocator
from trajgroup._util.sharing import share

PATIENCE = 60


def test_results_keep_their_order_and_only_the_caller_reports():
    both = threading.Barrier(2, timeout=PATIENCE)
    reporters = set()

    def square(number, check):
        both.wait()
        check()
        return number**2

    assert share(square, range(4), 2, lambda _: reporters.add(threading.current_thread())) == [0, 1, 4, 9]
    assert reporters == {threading.current_thread()}


def test_a_helper_s_error_reaches_the_caller():
    caller = threading.current_thread()
    both = threading.Barrier(2, timeout=PATIENCE)

    def task(number, check):
        both.wait()
        if threading.current_thread() is not caller:
            raise MemoryError

    with pytest.raises(MemoryError):
        share(task, range(2), 2, lambda _: None)


def test_a_helper_stops_when_the_caller_gives_up():
    caller = threading.current_thread()
    both = threading.Barrier(2, timeout=PATIENCE)
    given_up = threading.Event()
    stopped = threading.Event()

    def task(number, check):
        both.wait()
        if threading.current_thread() is caller:
            raise KeyboardInterrupt
        given_up.wait(PATIENCE)
        with pytest.raises(CancelledError):
            check()
        stopped.set()

    with pytest.raises(KeyboardInterrupt):
        share(task, range(2), 2, lambda _: None)
    given_up.set()
    assert stopped.wait(PATIENCE)


@pytest.mark.parametrize(("trim", "expected"), [("65536", [65536]), ("", [])])
def test_a_process_gets_its_own_trimming_back_after_the_last_user(monkeypatch, trim, expected):
    settings = []
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", trim)
    monkeypatch.setattr(allocator.platform, "libc_ver", lambda: ("glibc", ""))
    monkeypatch.setattr(allocator, "_set_thresholds", lambda trim, mmap: settings.append(trim))
    with allocator.reusing_memory():
        with allocator.reusing_memory():
            pass
        assert 65536 not in settings
    assert settings[-1:] == expected
