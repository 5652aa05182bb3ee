"""Sphinx's settings. `make docs` builds the site into `out/docs`."""

import sys
from pathlib import Path

import pareto_archive

sys.path.insert(0, str(Path(__file__).parent))

project = "pareto-archive"
author = "The pareto-archive developers"
release = pareto_archive.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "sphinx_gallery.gen_gallery",
    "sphinxcontrib.bibtex",
    "_site.docstrings",
    "_site.links",
    "_site.names",
    "_site.pages",
]
exclude_patterns = ["_site"]
myst_heading_anchors = 3
# Only dashes are set as in print, so that quoted values stay fit to copy.
smartquotes_action = "D"

# Docstrings mark code as Markdown does, and give each parameter's type in words.
default_role = "literal"
autodoc_typehints = "none"
autosummary_generate = False
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

bibtex_bibfiles = ["references.bib"]
bibtex_default_style = "plain"
bibtex_reference_style = "author_year"

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    # These draw nothing. `make test` runs them, and the guide to the integrations links to them.
    "ignore_pattern": r"with_\w+\.py$",
    "within_subsection_order": "_site.gallery.position",
    "backreferences_dir": "generated/uses",
    "doc_module": ("pareto_archive",),
    "abort_on_example_error": True,
    "capture_repr": (),
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": float("inf"),
    "show_signature": False,
    "image_srcset": ["2x"],
    "thumbnail_size": (600, 400),
}

html_theme = "furo"
html_title = project
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False
copybutton_exclude = ".linenos, .gp, .go"
# A summary has to fetch its page, which a browser refuses to do from a local file.
html_show_search_summary = False
