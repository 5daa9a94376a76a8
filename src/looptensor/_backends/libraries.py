"""Which libraries this build has, and what to cite for each."""

from dataclasses import dataclass
from functools import cache

HOW_TO_GET_QCDLOOP = (
    "install QCDLoop 2 (conda install -c conda-forge qcdloop, or from "
    "github.com/scarrazza/qcdloop), then reinstall looptensor with `pip install --force-reinstall "
    "--no-deps --no-cache-dir . -Csetup-args=-Dqcdloop=enabled`; outside conda, /usr and "
    "/usr/local, add -Csetup-args=-Dqcdloop_prefix=/its/prefix"
)


@dataclass(frozen=True)
class Backend:
    """A scalar library: its name for `backend=`, its version and the papers to cite.

    >>> lt.backends()["looptools"].version
    '2.16'
    """

    name: str
    version: str
    citation: str

    def __str__(self) -> str:
        return f"{self.name} {self.version}: {self.citation}"


@cache
def load_qcdloop() -> Backend | None:
    try:
        from .qcdloop import VERSION
    except ImportError:
        return None
    return Backend(
        "qcdloop",
        VERSION,
        "S. Carrazza, R. K. Ellis and G. Zanderighi, arXiv:1605.03181; "
        "R. K. Ellis and G. Zanderighi, arXiv:0712.1851",
    )


def backends() -> dict[str, Backend]:
    """The scalar libraries in this build and "builtin", with their versions and what to cite.

    >>> print(lt.backends()["oneloop"])  # doctest: +ELLIPSIS
    oneloop 3.6.1: A. van Hameren, arXiv:1007.4716; ...
    """
    from importlib.metadata import version  # slow to import

    found = [
        Backend(
            "looptools",
            "2.16",
            "T. Hahn and M. Perez-Victoria, arXiv:hep-ph/9807565; "
            "G. J. van Oldenborgh and J. A. M. Vermaseren, Z. Phys. C46 (1990) 425",
        ),
        Backend(
            "oneloop",
            "3.6.1",
            "A. van Hameren, arXiv:1007.4716; "
            "A. van Hameren, C. G. Papadopoulos and R. Pittau, arXiv:0903.4665",
        ),
        load_qcdloop(),
        Backend(
            "builtin",
            version("looptensor"),
            "A. Denner and S. Dittmaier, arXiv:1005.2076; "
            "R. K. Ellis and G. Zanderighi, arXiv:0712.1851",
        ),
    ]
    return {backend.name: backend for backend in found if backend}
