"""Which legs count as on shell."""

import numpy as np
import pytest
from reference import deviation, orders

import looptensor as lt

ON_SHELL = {"masses2": [0, 0, 0, 3, 0], "rank": 2}
FIVE = lt.phase_space(10, [3, 3, 0], 20)


@pytest.mark.parametrize(("convert", "tolerance"), [(np.float64, 1e-11), (np.float32, 1e-3)])
def test_rounding_does_not_decide_the_poles(convert, tolerance):
    expected = lt.tensor(FIVE, legs2=[0, 0, 3, 3, 0], **ON_SHELL)[2]
    assert deviation(lt.tensor(convert(FIVE), **ON_SHELL)[2], expected) < tolerance


def test_a_printed_table_needs_legs2():
    printed = np.vectorize(lambda x: float(f"{x:.7e}"))(FIVE)
    with pytest.warns(lt.ShellWarning, match=r"leg \d.*legs2") as seen:
        lt.tensor(printed, **ON_SHELL)
    assert [warning.filename for warning in seen] == [__file__]
    stated = lt.tensor(printed, legs2=[0, 0, 3, 3, 0], **ON_SHELL)
    assert deviation(stated[2], lt.tensor(FIVE, **ON_SHELL)[2]) < 1e-4


def test_stated_invariants_are_taken_exactly():
    assert lt.C0(1, 1, -3, 1, 0, 1).pole1 != 0
    assert lt.C0(1 + 2e-16, 1, -3, 1, 0, 1).pole1 == 0
    triangle = [FIVE[0, 2], FIVE[0, 3], -FIVE[0, 2] - FIVE[0, 3]]
    poles = [
        orders(lt.tensor(triangle, [3, 0, 3], 0, legs2=[x, 3, None])[0])[1] for x in (3, 3 + 1e-14)
    ]
    assert poles[0] != 0 == poles[1]
