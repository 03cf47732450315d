"""The `asrlab` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from asrlab.errors import AsrlabError

__all__ = ["main"]


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Give a number from 1 to 65535")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("--port", type=_port, metavar="N", help="the port to listen on")
    shared.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser = argparse.ArgumentParser(
        prog="asrlab", description="A workbook on how a speech recognizer works."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    serve = commands.add_parser(
        "serve", parents=[shared], help="show the chapters as dashboards (the default)"
    )
    serve.add_argument(
        "--ip", default="127.0.0.1", help="the address to listen on; beyond loopback, with a token"
    )
    lab = commands.add_parser(
        "lab", parents=[shared], help="open JupyterLab on your own copy of the chapters"
    )
    lab.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("asrlab-notebooks"),
        metavar="DIR",
        help="where your copy is kept (default: %(default)s); nothing in it is overwritten",
    )
    return parser


def _prepare_jupyter() -> None:
    # This folder has the Voila template, and a setting that stops JupyterLab offering news.
    ours = str(Path(__file__).parent / "jupyter")
    for variable in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[variable] = os.pathsep.join(filter(None, [ours, os.environ.get(variable)]))
    # The kernel must be this Python, which has asrlab, even if the user has installed another.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    # A kernel starts in its notebook's folder, where a relative path would mean something else.
    if folder := os.environ.get("ASRLAB_DATA"):
        os.environ["ASRLAB_DATA"] = os.path.abspath(os.path.expanduser(folder))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "serve")
    options = _parser().parse_args(words)
    _prepare_jupyter()
    try:
        if options.command == "lab":
            from asrlab.cli.lab import open_lab

            open_lab(options.folder, options.port, not options.no_browser)
        else:
            from asrlab.cli.serve import serve

            serve(options.ip, options.port, not options.no_browser)
    except AsrlabError as error:
        print(f"asrlab: {error}", file=sys.stderr)
        return 1
    return 0
