"""Every public name has a docstring with its arguments, result, errors and an example, and the example runs."""

import doctest
import inspect
import re
from dataclasses import is_dataclass

import pytest
from helpers import ROOT

import qiskit_quokka

pytestmark = pytest.mark.parametrize("name", qiskit_quokka.__all__)


def sections_of(public):
    return dict(re.findall(r"^(\w+):\n((?:    .*\n|\n)+)", inspect.cleandoc(public.__doc__) + "\n", re.MULTILINE))


def entries_of(section):
    return re.findall(r"^    \**(\w+):", section, re.MULTILINE)


def arguments_of(public):
    function = public if inspect.isfunction(public) else public.__init__
    return [name for name in inspect.signature(function).parameters if name != "self"]


def test_a_docstring_describes_arguments_result_and_errors(name):
    public = getattr(qiskit_quokka, name)
    sections = sections_of(public)
    if is_dataclass(public):
        assert entries_of(sections["Attributes"]) == arguments_of(public)
    elif inspect.isclass(public) and issubclass(public, Exception):
        assert "__init__" not in vars(public) or entries_of(sections["Args"]) == arguments_of(public)
    else:
        assert entries_of(sections["Args"]) == arguments_of(public)
        assert set(entries_of(sections["Raises"])) & set(qiskit_quokka.__all__)
        assert inspect.isclass(public) or "Returns" in sections


def test_a_docstring_has_an_example_that_runs(name):
    example = sections_of(getattr(qiskit_quokka, name))["Example"]
    test = doctest.DocTestParser().get_doctest(example, {}, name, None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert results.attempted
    assert not results.failed


def test_the_reference_has_the_name(name):
    assert f":: {name}\n" in (ROOT / "docs" / "reference.rst").read_text()
