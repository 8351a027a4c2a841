"""What MkDocs adds to the pages of docs/: the README, the guide for contributors, the notebooks and the API.

The menu is the README's table of pages, so a new page is listed once.
"""

import re
from pathlib import Path

from mkdocs.structure.files import File
from nbconvert import MarkdownExporter

import zxroute

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted(ROOT.glob("demos/*.ipynb"))
OUTSIDE = {
    "index.md": "README.md",
    "CONTRIBUTING.md": "CONTRIBUTING.md",
    "demos/README.md": "demos/README.md",
    "LICENSE": "LICENSE",
    "CITATION.cff": "CITATION.cff",
}


def on_config(config):
    rows = re.findall(r"(?m)^\| \[(.*?)\]\((?:docs/)?(\S*?\.md)\) \|", _text("README.md"))
    tours = ["demos/README.md", *(f"demos/{path.stem}.md" for path in NOTEBOOKS)]
    pages = [{title: tours if page == tours[0] else page} for title, page in rows]
    config.nav = [{"Overview": "index.md"}, *pages, {"API reference": "api.md"}]


def on_files(files, config):
    contents = {page: _text(source) for page, source in OUTSIDE.items()}
    names = "".join(f"::: zxroute.{name}\n\n" for name in sorted(zxroute.__all__, key=str.lower))
    contents["api.md"] = f"# API reference\n\n{names}"
    contents["wide.css"] = ".md-grid { max-width: 76rem }"  # for lines of 110 characters
    for path in NOTEBOOKS:
        text, resources = MarkdownExporter().from_filename(str(path), {"output_files_dir": path.stem})
        contents[f"demos/{path.stem}.md"] = re.sub(r"<table .*?>", "<table>", text)  # in the theme's style
        contents |= {f"demos/{name}": picture for name, picture in resources["outputs"].items()}
    for page, content in contents.items():
        files.append(File.generated(config, page, content=content))
    return files


def on_page_markdown(markdown, page, config, files):
    """Links are written for the repository, in which docs/ is one level down."""
    is_tour = page.file.src_uri.startswith("demos/")

    def moved(link):
        target = re.sub(r"^\.\./docs/", "../", link[1]) if is_tour else re.sub(r"^(docs|\.\.)/", "", link[1])
        return f"]({'index.md' if link[1] == '../README.md' else target.replace('.ipynb', '.md')})"

    return re.sub(r"\]\((?!https?:)([^)\s]+)\)", moved, markdown)


def _text(name):
    return (ROOT / name).read_text(encoding="utf-8")
