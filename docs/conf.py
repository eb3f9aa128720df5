"""Settings of the manual's site: ``sphinx-build --fail-on-warning docs docs/_build``."""

from trajgroup import __version__

project = "trajgroup"
release = __version__
copyright = "The trajgroup contributors"

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
html_theme = "furo"
html_title = f"trajgroup {release}"

# Links to headings are written as on GitHub, so that they work in both places.
myst_heading_anchors = 3

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # The docstrings give the types in words, with their units.
autodoc_inherit_docstrings = False
napoleon_attr_annotations = False
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

# A reference that leads nowhere is an error, unless it names a type from another library.
nitpicky = True
nitpick_ignore_regex = [("py:(class|exc|obj)", r"(?!trajgroup).*")]
