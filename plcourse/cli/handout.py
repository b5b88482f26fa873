"""Make a folder or zip file for students: no solutions, a README and the package."""

import argparse
from collections.abc import Iterator

from plcourse.cli.paths import user_path


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("target", type=user_path, help="a new folder, or a new file that ends in .zip")
    add(
        "--only",
        nargs="+",
        default=[],
        metavar="NOTEBOOK",
        help="the chapters and labs, such as: 1-6 13 A; default: all",
    )
    add(
        "--address",
        metavar="URL",
        help="where a notebook fetches the package if the .whl file is not beside it, as on "
        "Colab: the address of that file, or of the course's git repository",
    )


def run(options: argparse.Namespace) -> Iterator[str]:
    """Write the handout; a file or folder that exists is never touched."""
    # Imported here because they load Matplotlib, which `analyze` does without.
    from plcourse.teaching.handouts.addresses import pip_address
    from plcourse.teaching.handouts.contents import chosen, handout_files, write_handout
    from plcourse.teaching.handouts.wheels import WHEEL_NAME

    address = "" if options.address is None else pip_address(options.address)
    if address.endswith(".whl") and not address.endswith(f"/{WHEEL_NAME}"):
        raise ValueError(
            f"{address!r} does not end in {WHEEL_NAME}. pip reads the version from that name, "
            "so publish the handout's .whl file without renaming it."
        )
    notebooks = chosen(options.only)
    write_handout(options.target, handout_files(notebooks, address))
    print(
        f"Wrote {options.target}, with {len(notebooks)} notebook(s). Students start at README.md."
    )
    if address.startswith("git+"):
        yield (
            "The notebooks name a repository. If it is the course's own, students can read the "
            "solutions there. The address of the handout's .whl file avoids that."
        )
