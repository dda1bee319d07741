"""An everyday call of each model, for the tests and benchmarks that go through them all."""

import importlib
from pathlib import Path

EXAMPLES = {
    name: example
    for path in sorted(Path(__file__).parent.glob("models/*/examples.py"))
    for name, example in importlib.import_module(f"tests.models.{path.parent.name}.examples").EXAMPLES.items()
}
