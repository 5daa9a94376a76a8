import fcntl
import os
import shutil

import pytest
from exports import QUICK, compiled, planar, run

NAMES = "loops amplitude hexagon heavy unstated spinors meson seesaw cancelling vanishing tolerant"


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """All exports, built by make with a flag that it must drop. Workers share one build."""
    if not (shutil.which("make") and shutil.which(os.environ.get("CC", "cc"))):
        pytest.skip("it needs make and a C compiler")
    base = tmp_path_factory.getbasetemp()
    path = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "exported"
    with path.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            for name in NAMES.split():
                compiled(name).export(path, name)
            compiled("shown").export(path, "shown", samples=planar(10, 0))
        printed = run("make", "-s", "-C", path, f"CFLAGS={QUICK} -ffast-math", "LDFLAGS=-Ofast")
    assert (
        printed == "looptensor gives wrong numbers with -Ofast -ffast-math, and is built without\n"
    )
    return path
