"""Turn on the buttons that need the repository's address, once _config.yml gives one."""

from pathlib import Path
from urllib.parse import urlsplit

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError

from plcourse.teaching.handouts.addresses import address_in


def add_buttons(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    if url := options.get("repository_url"):
        options["use_repository_button"] = True
        options["launch_buttons"] |= {
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        }
        if urlsplit(url).hostname == "github.com":  # Colab opens notebooks from nowhere else
            options["launch_buttons"]["colab_url"] = "https://colab.research.google.com"


def check_addresses(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Colab copies the notebook alone, so the notebook itself must say where the package is."""
    options = app.config.html_theme_options
    if not options["launch_buttons"].get("colab_url"):
        return
    url = options["repository_url"].rstrip("/").removesuffix(".git")
    address = f"git+{url}@{options['repository_branch']}"
    for path in (Path(env.doc2path(name)) for name in docnames):
        if path.suffix == ".ipynb" and address_in(path.read_bytes()) != address:
            raise SphinxError(
                f"On Colab, {path.name} could not install this plcourse, because its first code "
                f"cell lacks the address {address}. Run: python3 run.py address {url}"
            )


def setup(app: Sphinx) -> None:
    app.connect("config-inited", add_buttons, priority=100)  # before the theme reads them
    app.connect("env-before-read-docs", check_addresses, priority=100)  # before any notebook runs
