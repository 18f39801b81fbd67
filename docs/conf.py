"""Sphinx's settings. The source folder is the checkout, so that the pages' links are the same as in plain Markdown."""

import inspect
import re
from importlib.metadata import version as installed_version

project = "qiskit-quokka"
release = installed_version(project)

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "docs/*.rst", "examples/README.md"]
exclude_patterns = [".*", "build", "native"]
myst_heading_anchors = 3
autodoc_typehints = "none"  # the aliases expand to several lines, and the docstrings say what each argument takes
napoleon_use_ivar = True
smartquotes = False  # quoted option values are code

html_theme = "furo"
html_show_copyright = False


def add_contents(app, name, source):
    """The README's tables of pages are the site's contents, so that there is one list to keep."""
    if name != root_doc:
        return
    manual = source[0].split("\n## Manual\n")[1].split("\n## ")[0]
    for part in manual.split("\n### ")[1:]:
        caption = part.splitlines()[0]
        pages = re.findall(r"^\| \[(.*?)\]\((.*?)\.md\)", part, re.MULTILINE)
        entries = [f"{title} <{page}>" for title, page in pages]
        if any(page == "docs/options" for _, page in pages):
            entries.append("docs/reference")  # it is made from the docstrings, so only the site has it
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```", ""])


def use_signature_of_init(app, kind, name, public, options, signature, returned):
    """For a pass, autodoc would show the arguments of its metaclass."""
    if kind != "class":
        return None
    _, *arguments = inspect.signature(public.__init__).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in arguments])), returned


def setup(app):
    app.connect("autodoc-process-signature", use_signature_of_init)
    app.connect("source-read", add_contents)
