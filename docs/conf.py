"""The manual as a site: sphinx-build -W docs build/manual"""

from importlib.metadata import version as version_of

project, author = "looptensor", "The looptensor developers"
release = version_of(project)
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_show_copyright = "furo", False
default_role = "code"
myst_heading_anchors = 3
autodoc_default_options = {"members": True, "inherited-members": "BaseException"}
autodoc_typehints = "none"
autodoc_member_order = "bysource"
