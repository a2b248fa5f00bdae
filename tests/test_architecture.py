"""The shape of the package: imports are relative, and every public name exists. import-linter holds the layers."""

import ast
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[1]
LAYERS = ["exact", "symbolic", "proofs", "cli"]


def sources(*layers):
    """Each file's path from the root, with its syntax tree."""
    paths = sorted(path for layer in layers for path in (ROOT / layer).rglob("*.py"))
    assert paths
    return [(path.relative_to(ROOT), ast.parse(path.read_bytes())) for path in paths]


def imported_absolutely(tree):
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module=module, level=0):
                yield module


def test_the_package_imports_itself_relatively():
    """From the checkout the four folders can be imported by their bare names too, but not once installed."""
    own = {"truetail", *LAYERS}
    found = [(path, name) for path, tree in sources(*LAYERS) for name in imported_absolutely(tree)]
    assert [(path, name) for path, name in found if name.partition(".")[0] in own] == []


def test_every_public_name_exists_and_is_listed_once():
    listing = [
        ".".join(["truetail", *path.with_suffix("").parts]).removesuffix(".__init__")
        for path, tree in sources(*LAYERS)
        if any(isinstance(node, ast.Name) and node.id == "__all__" for node in ast.walk(tree))
    ]
    assert {"truetail.exact", "truetail.symbolic", "truetail.proofs"} <= set(listing)
    for module in map(import_module, listing):
        assert [name for name in module.__all__ if not hasattr(module, name)] == [], module
        assert len(set(module.__all__)) == len(module.__all__), module
