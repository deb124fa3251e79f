"""Time limits that really stop the work.

FLINT and z3 cannot be interrupted from Python, so a limited step runs in a worker process. Workers are fresh
interpreters rather than `multiprocessing` children: they never import the caller's main module, so they behave
alike in scripts, in notebooks, under any start method and inside daemonic cluster workers. They are kept between
steps, with their caches, and their hash seed is fixed, so that results are the same from run to run.
"""

import atexit
import contextlib
import faulthandler
import io
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, TypeVar

from epiderive.errors import Undecided

T = TypeVar("T")
DEFAULT_TIMEOUT = 60.0
_MEMORY_LIMIT = 6 * 2**30


class _Pickler(pickle.Pickler):
    """Sends sympy sums and products as they stand; the default would evaluate them again on arrival."""

    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if kind.__module__ in ("sympy.core.add", "sympy.core.mul") and kind.__name__ in ("Add", "Mul"):
            return kind._from_args, (value.args, value.is_commutative)
        if kind.__module__ in ("sympy.core.power", "sympy.core.relational"):
            return _unevaluated, (kind, value.args)
        return NotImplemented


def _unevaluated(kind: Any, arguments: tuple[Any, ...]) -> Any:
    return kind(*arguments, evaluate=False)


def _pack(value: Any) -> bytes:
    buffer = io.BytesIO()
    _Pickler(buffer).dump(value)
    return buffer.getvalue()


class _Worker:
    def __init__(self) -> None:
        environment = os.environ | {
            "PYTHONHASHSEED": "0",
            "PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in sys.path),
            "OPENBLAS_NUM_THREADS": "1",
            "OMP_NUM_THREADS": "1",
        }
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from epiderive.worker import _serve; _serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
        )
        self.owner = os.getpid()
        self.ready = False
        self.expired = False

    def call(self, request: bytes, seconds: float) -> tuple[bool, Any, list[Warning]]:
        assert self.process.stdin and self.process.stdout
        if not self.ready:  # start-up does not count against the step
            self.ready = pickle.load(self.process.stdout)
        timer = threading.Timer(seconds, self.expire)
        timer.daemon = True
        timer.start()
        try:
            self.process.stdin.write(request)
            self.process.stdin.flush()
            return pickle.load(self.process.stdout)
        finally:
            timer.cancel()

    def expire(self) -> None:
        self.expired = True
        self.process.kill()

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with contextlib.suppress(OSError):
                assert pipe
                pipe.close()


_idle: list[_Worker] = []
_busy: set[_Worker] = set()
_lock = threading.Lock()


def _take() -> _Worker:
    with _lock:
        _idle[:] = [worker for worker in _idle if worker.owner == os.getpid() and worker.process.poll() is None]
        worker = _idle.pop() if _idle else _Worker()
        _busy.add(worker)
        return worker


def warm_up(count: int = 1) -> None:
    """Start workers now, so that they import sympy while the caller does."""
    with _lock:
        _idle.extend(_Worker() for _ in range(count - len(_idle)))


@atexit.register
def stop_workers(for_good: bool = False) -> None:
    """End every worker that this process started. `for_good` keeps any thread from starting another."""
    _lock.acquire()
    workers = [worker for worker in (*_idle, *_busy) if worker.owner == os.getpid()]
    _idle.clear()
    if not for_good:
        _lock.release()
    for worker in workers:
        worker.process.kill()
        worker.process.wait()


def limited(seconds: float | None, function: Callable[..., T], *arguments: Any) -> T:
    """`function(*arguments)`, or `Undecided` after `seconds`. With None it runs in this process, without a limit."""
    if seconds is None:
        return function(*arguments)
    seconds = min(seconds, 1e6)
    request = _pack((seconds, _pack((function, arguments))))
    worker = _take()
    try:
        succeeded, value, notices = worker.call(request, seconds)
    except (EOFError, OSError, pickle.UnpicklingError):
        worker.stop()
        if worker.expired:
            raise Undecided(f"the time limit of {seconds:g} s ran out; a larger timeout may help") from None
        raise Undecided("the worker process ended without an answer, probably for lack of memory") from None
    except BaseException:
        worker.stop()
        raise
    finally:
        with _lock:
            _busy.discard(worker)
    with _lock:
        _idle.append(worker)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    if not succeeded:
        raise value
    return value


def in_order(
    function: Callable[[Any], T], items: Iterable[Any], jobs: int = 1, executor: Executor | None = None
) -> Iterator[T]:
    """`map(function, items)` on `executor`, or on `jobs` threads, each of which waits for a `limited` worker."""
    if executor is None and jobs <= 1:
        yield from map(function, items)
        return
    pool = executor or ThreadPoolExecutor(jobs)
    futures: list[Any] = [
        pool.submit(_apply_packed, _pack((function, x))) if executor else pool.submit(function, x) for x in items
    ]
    try:
        for future in futures:
            yield pickle.loads(future.result()) if executor else future.result()
    except BaseException as error:
        for future in futures:
            future.cancel()
        if isinstance(error, KeyboardInterrupt):
            stop_workers()
        raise
    finally:
        if executor is None:
            pool.shutdown(wait=False)


def _apply_packed(request: bytes) -> Any:
    """Another executor's own pickling would evaluate formulas again on the way."""
    function, item = pickle.loads(request)
    return _pack(function(item))


def _serve() -> None:
    """The worker's loop: answer requests until the caller closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller handles Ctrl-C and ends its workers
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not corrupt the replies
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_LIMIT, _MEMORY_LIMIT))
    import epiderive.model  # noqa: F401

    reply = _pack(True)
    with open(os.devnull, "w") as nowhere, contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            replies.write(reply)
            replies.flush()
            seconds, request = pickle.load(sys.stdin.buffer)
            # This watchdog needs no GIL, so a worker whose caller was killed still ends.
            faulthandler.dump_traceback_later(seconds + 5, file=nowhere, exit=True)
            reply = _answer(request)
            faulthandler.cancel_dump_traceback_later()
    os._exit(0)


def _answer(request: bytes) -> bytes:
    with warnings.catch_warnings(record=True) as caught:
        try:
            function, arguments = pickle.loads(request)
            value = function(*arguments)
            return _pack((True, value, [notice.message for notice in caught]))
        except (MemoryError, RecursionError):
            return _pack((False, Undecided("the expressions grew too large"), []))
        except Exception as error:
            trace = "In the worker process:\n" + traceback.format_exc()
            error.add_note(trace)
            try:
                pickle.loads(reply := _pack((False, error, [])))
            except Exception:  # not every exception can be sent
                reply = _pack((False, RuntimeError(trace), []))
            return reply
