"""A kernel's hash follows its imports into every package."""

import importlib.util
import shutil
from pathlib import Path

import pytest

import fastsol as fs

PACKAGE = Path(fs.__file__).parent
PACKAGES = sorted(path.parent.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("__init__.py"))
FORMS = ("from {package}.helper import twice", "from {package} import (\n    helper,\n)", "import {package}.helper")


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    ignored = shutil.ignore_patterns("tables", "__pycache__")
    return Path(shutil.copytree(PACKAGE, tmp_path_factory.mktemp("copy") / "fastsol", ignore=ignored))


def hash_in(copy, path):
    """As a new process would find it."""
    spec = importlib.util.spec_from_file_location("sources", copy / "engine/sources.py")
    spec.loader.exec_module(sources := importlib.util.module_from_spec(spec))
    return sorted(sources._read(file)[0] for file in sources.reached(path))


@pytest.mark.parametrize("folder", PACKAGES)
def test_an_edit_in_any_package_changes_the_hash(copy, folder):
    package, kernel = ".".join(Path("fastsol", folder).parts), copy / "models/lir/trial.py"
    kernel.write_text("from .between import thrice\n")
    for form in FORMS:
        kernel.with_name("between.py").write_text(form.format(package=package))
        (copy / folder / "helper.py").write_text("twice = 2")
        before = hash_in(copy, kernel)
        (copy / folder / "helper.py").write_text("twice = 3")
        assert hash_in(copy, kernel) != before


def test_an_edit_elsewhere_keeps_the_hash(copy):
    before = hash_in(copy, copy / "models/lir/solubility.py")
    (copy / "models/virial/forms.py").write_text("")
    assert hash_in(copy, copy / "models/lir/solubility.py") == before
