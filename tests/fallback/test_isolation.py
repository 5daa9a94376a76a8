"""python-flint's precision belongs to the user."""

import os
import threading

import flint
import mpmath
import numpy as np
import pytest
from reference import deviation

import looptensor as lt
from looptensor._fallback import isolation

#: A photon mass too small for any rung but the last, and the logarithm that it regulates.
TINY = 1e-200
EXPECTED = np.array([-np.log(TINY) * -0.5, 0, 0])


def on_balls():
    C = lt.coefficients([1, 1, 0], [1, TINY, 1], 0)
    assert C.method == "multiprecision"
    return C["0"]


@pytest.fixture
def meddler():
    """A thread that keeps setting the precision, and the values that it finds there."""
    seen, stop, before = set(), threading.Event(), flint.ctx.prec

    def meddle():
        while not stop.wait(1e-4):
            seen.add(flint.ctx.prec)
            flint.ctx.prec = 20

    thread = threading.Thread(target=meddle)
    thread.start()
    yield seen
    stop.set()
    thread.join()
    flint.ctx.prec = before


def test_another_thread_neither_disturbs_us_nor_sees_us(meddler):
    assert deviation(on_balls(), EXPECTED) < 1e-12
    assert lt.tensor(np.zeros((4, 4)), [1, 2, 3, 4], 2).error.max() < 1e-8
    with mpmath.workdps(40):
        assert abs(lt.A0(mpmath.mpf(2)).finite - 2 + 2 * mpmath.log(2)) < 1e-39
    assert meddler <= {20, 53}


def test_a_server_that_dies_is_replaced(meddler):
    on_balls()
    isolation._server.process.kill()
    assert isolation.isolated(abs, -2) == 2
    assert deviation(on_balls(), EXPECTED) < 1e-12


def test_the_precision_is_restored_and_nothing_is_left(child):
    code = """
        import flint, threading, warnings
        warnings.simplefilter("error")
        flint.ctx.prec = 77
        call = lambda: print(lt.C0(1, 1, 0, 1, 1e-60, 1).error < 1e-8, flint.ctx.prec)
        call()
        threading.Thread(target=call).start()
        """
    done = child(code)
    assert (done.stdout, done.stderr) == ("True 77\nTrue 77\n", "")


@pytest.mark.parametrize(
    ("start", "host"),
    [
        ("print('Welcome', flush=True)", ""),
        ("import sys; sys.stdout.write('c'); sys.stdout = sys.stderr", ""),
        ("import sys; '-c' in sys.argv and sys.stdin.read()", ""),
        ("", "os.close(0); os.close(1)"),
    ],
)
def test_the_standard_streams_are_not_ours(child, tmp_path, start, host):
    (tmp_path / "sitecustomize.py").write_text(start)
    path = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
    code = f"""
        import os, threading
        from looptensor._fallback.isolation import isolated
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        {host}
        assert isolated(os.getppid) == os.getpid()  # a child answered
        assert abs(lt.C0(1, 1, 0, 1, {TINY}, 1).finite / {EXPECTED[0]} - 1) < 1e-12
        """
    assert child(code, env=os.environ | {"PYTHONPATH": path}).stderr in ("", "c")


def test_a_forked_child_has_its_own_server(child):
    code = """
        import os, threading, warnings
        from looptensor._fallback.isolation import isolated
        warnings.simplefilter("ignore", DeprecationWarning)  # of a fork beside threads
        def server():
            threading.Thread(target=threading.Event().wait, daemon=True).start()
            return isolated(os.getpid)
        first = server()
        if not os.fork():
            raise SystemExit(server() in (first, os.getpid()))
        print(os.wait()[1], server() == first)
        """
    done = child(code)
    assert (done.stdout, done.stderr) == ("0 True\n", "")
