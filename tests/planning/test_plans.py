"""What a plan shares."""

from looptensor._kinematics.layout import GENERIC, ZERO, Kind
from looptensor._planning.plan import plan_for
from looptensor._planning.request import Request
from looptensor._planning.rungs import DOUBLE


def test_equal_integrals_are_computed_once_and_like_ones_share_a_program():
    """The box of light-by-light scattering has one D0, and a C0 for each of s and t. Its bubbles
    are those of s, t and 0, and it has one tadpole at most."""
    kind = Kind((0,) * 4, (False,) * 4, (*[ZERO] * 4, GENERIC, GENERIC))
    integrals = plan_for(Request(4, 4, False), kind, "builtin", DOUBLE).c.integrals
    groups = integrals.groups[0 : integrals.group_count]
    assert sorted(group.task_count for group in groups if group.function > 1) == [1, 1, 2, 2]
