"""Imports run one way, in the order that docs/architecture.md lists."""

import ast
import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "zxroute"


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imports_of(path):
    """Yield what a file imports from the package, inside functions and for type checkers too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name != "zxroute")
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "zxroute":
            # The package itself is lazy: it imports a module only when a public name is used.
            yield from ["zxroute"] * (node.attr != "__version__")
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            for alias in node.names:
                yield whole if (whole := f"{node.module}.{alias.name}") in FILES else node.module


FILES = {name_of(path): path for path in PACKAGE.rglob("*.py") if path.name != "__main__.py"}
IMPORTS = {name: set(imports_of(path)) & FILES.keys() for name, path in FILES.items() if name != "zxroute"}
LAYERS = re.findall(
    r"(?m)^\| `(\w+)(?:/|\.py)` \|", (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
)


def rank(name):
    # The package's own names may be used from the plugins on.
    return LAYERS.index("plugins" if name == "zxroute" else name.split(".")[1])


def test_the_manual_lists_every_layer():
    assert sorted(LAYERS) == sorted({name.split(".")[1] for name in IMPORTS})


def test_no_layer_imports_a_later_one():
    assert [(name, other) for name in IMPORTS for other in IMPORTS[name] if rank(other) > rank(name)] == []


def test_no_modules_import_each_other():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) >= IMPORTS.keys()
