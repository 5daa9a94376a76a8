"""Against the real QCDLoop. test_libraries.py and test_guest.py cover it too."""

import pytest
from reference import check_paper, deviations, load, named, tensor_of

import looptensor as lt

PRESENT = "qcdloop" in lt.backends()
needed = pytest.mark.skipif(
    not PRESENT, reason="QCDLoop was not installed when looptensor was built"
)


@needed
@named(load("paper"))
def test_the_papers_own_set_up(case):
    check_paper(case, ("looptools", "qcdloop"))


@needed
@named(load("generic")[::2])
def test_tensors(case):
    assert deviations(tensor_of(case, backend="qcdloop"), case).max() < 1e-8


def test_without_it_the_error_says_how_to_get_it(child):
    done = child(
        """
        import sys
        sys.modules["looptensor._qcdloop"] = None  # as if it were not built
        lt.A0(1, backend="qcdloop")
        """,
        check=False,
    )
    assert "ValueError: backend 'qcdloop' is not in this build" in done.stderr
    assert "conda install" in done.stderr
