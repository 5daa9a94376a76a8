"""The layout of the package, as docs/architecture.md describes it."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "src" / "looptensor"


def layers():
    """The names in the first column of the page's table, from the top."""
    table = (ROOT / "docs" / "architecture.md").read_text().split("## Python")[1].split("##")[0]
    cells = re.findall(r"^\| (`.*?) \|", table, re.M)
    return [name for cell in cells for name in re.findall(r"`(_\w+)[/.]", cell)]


def test_imports_run_one_way():
    order = layers()
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                imported = node.module.split(".")[0]
                if imported != "_native":
                    assert order.index(imported) > order.index(parts[0]), path


def test_the_page_and_the_tests_follow_the_folders():
    folders = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert folders <= set(layers())
    assert all((ROOT / "tests" / name[1:]).is_dir() for name in folders - {"_paper"})
