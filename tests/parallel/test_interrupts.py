"""Ctrl-C."""

import pytest


@pytest.mark.parametrize(
    "call",
    [
        "lt.D0(np.full(10**7, 0.1), 0.2, 0.3, 0.4, 9.5, -3.3, *[1 - 0.1j] * 4)",
        "lt.tensor(np.tile(events, (1000, 1, 1)), [1 - 0.1j] * 6, 1)",
        "lt.tensor(np.tile(events, (1000, 1, 1)), [1 - 0.1j] * 6, 1, workers=2)",
    ],
)
def test_ctrl_c_ends_a_long_batch(child, call):
    code = f"""
        import multiprocessing, os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        events = lt.phase_space(10, [0] * 4, 1000)
        threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {call}
        except KeyboardInterrupt:
            print("stopped", multiprocessing.active_children(), lt.A0(1).finite.real)
        """
    done = child(code)
    assert (done.stdout, done.stderr) == ("stopped [] 1.0\n", "")
