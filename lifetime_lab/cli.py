"""The lifetime-lab command."""

import argparse
import os
import sys
from pathlib import Path

from lifetime_lab.display import counted
from lifetime_lab.errors import DataError, unknown
from lifetime_lab.workbook import copy_notebooks

FIRST_LESSON = "00_start_here.ipynb"
DEFAULT_FOLDER = "lifetime-workbook"


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if arguments and not arguments[0].startswith("-"):
            if arguments[0] not in COMMANDS:
                raise DataError(f"{unknown('command', arguments[0], COMMANDS)} To name a working folder, use --dir.")
            COMMANDS[arguments[0]](arguments[1:])
        else:
            _launch(arguments)
    except DataError as problem:
        print(f"lifetime-lab: {problem}", file=sys.stderr)
        return 1
    except OSError as problem:
        print(
            f"lifetime-lab: cannot use {problem.filename or 'a file'}: {problem.strerror or problem}", file=sys.stderr
        )
        return 1
    return 0


def _launch(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="lifetime-lab",
        usage="%(prog)s [--dir DIR] [JupyterLab's options]\n       %(prog)s copy DIR",
        description="Copy the lessons to a working folder and open them in JupyterLab. Changed files are kept.",
        epilog="Other options, such as --no-browser or --port=8890, go to JupyterLab. 'copy' only copies.",
        allow_abbrev=False,
    )
    parser.add_argument("--dir", type=Path, default=DEFAULT_FOLDER, help="the working folder (default: %(default)s)")
    parser.add_argument("--notebook-dir", "--ServerApp.root_dir", dest="dir", type=Path, help=argparse.SUPPRESS)
    own, passed_on = parser.parse_known_args(arguments)
    folder = _copy_and_report(own.dir)
    # The kernel must be this environment's Python, even if the user has registered another one.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(argv=jupyter_arguments(folder, passed_on))


def jupyter_arguments(folder: Path, passed_on: list[str]) -> list[str]:
    """The user's options, and ours wherever the user has not set the same thing."""
    ours = {
        "ServerApp.root_dir": str(folder),
        "ServerApp.ip": "127.0.0.1",
        "LabApp.default_url": f"/lab/tree/{FIRST_LESSON}",
        "FileContentsManager.pre_save_hook": "lifetime_lab.saving.before_save",
    }
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        ours["ServerApp.allow_root"] = "True"
    given = {_setting(option) for option in passed_on if option.startswith("--")}
    return [f"--{name}={value}" for name, value in ours.items() if _setting(name) not in given] + passed_on


def _setting(option: str) -> str:
    """What --allow-root and --ServerApp.allow_root=True have in common."""
    return option.partition("=")[0].lstrip("-").rpartition(".")[2].replace("-", "_")


def _copy(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="lifetime-lab copy", description="Copy the lessons. Changed files are kept.")
    parser.add_argument("folder", metavar="DIR", type=Path)
    _copy_and_report(parser.parse_args(arguments).folder)


def _copy_and_report(folder: Path) -> Path:
    folder = folder.expanduser().absolute()
    if folder.is_file():
        raise DataError(f"{folder} is a file. Name a folder for the notebooks.")
    report = copy_notebooks(folder)
    print(f"Workbook: {folder}")
    for verb, names in [
        ("Copied", report.copied),
        ("Updated", report.updated),
        ("Already up to date:", report.current),
    ]:
        if names:
            print(f"{verb} {counted(len(names), 'notebook')}.")
    for name in report.kept:
        print(f"Kept your version of {name}")
    if report.kept:
        print("For a fresh copy of a notebook, rename yours and run this command again.")
    sys.stdout.flush()
    return folder


COMMANDS = {"copy": _copy}
