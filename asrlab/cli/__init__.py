"""The `asrlab` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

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
    _add_recognizer_commands(commands)
    return parser


def _add_recognizer_commands(commands: Any) -> None:
    corpus = argparse.ArgumentParser(add_help=False)
    corpus.add_argument(
        "corpus", metavar="CORPUS", help="digits, fsdd, an4, or a folder of your own"
    )
    hearing = argparse.ArgumentParser(add_help=False)
    hearing.add_argument("--model", metavar="M", help="a model file, or the shipped digits or an4")
    hearing.add_argument("--isolated", action="store_true", help="expect one word in a recording")
    recognize = commands.add_parser(
        "recognize", parents=[hearing], help="print each file's path, a tab and its words"
    )
    recognize.add_argument("files", nargs="+", metavar="FILE", help="a recording of up to an hour")
    train = commands.add_parser("train", parents=[corpus], help="train a recognizer")
    train.add_argument("--output", type=Path, required=True, metavar="M", help="the file to write")
    train.add_argument(
        "--lexicon",
        type=Path,
        metavar="FILE",
        help="words and their phones; without it, your words are learned whole",
    )
    evaluate = commands.add_parser(
        "evaluate",
        parents=[corpus, hearing],
        help="count a model's errors on a corpus's test split",
    )
    evaluate.add_argument("--json", action="store_true", help="print the figures as JSON")
    evaluate.add_argument("--no-adapt", action="store_true", help="do not adapt to the speakers")
    evaluate.add_argument(
        "--language-model",
        type=Path,
        metavar="FILE",
        help="an ARPA file to use in place of the model's own",
    )
    download = commands.add_parser("download", help="fetch a corpus into ASRLAB_DATA, or the cache")
    download.add_argument("corpus", metavar="CORPUS", help="fsdd, an4, or digits for both")


def _run_recognizer_command(options: argparse.Namespace) -> int:
    from asrlab.cli import recognition

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A file's name may not fit the terminal.
            stream.reconfigure(errors="backslashreplace")
    with recognition.warnings_as_lines():
        if options.command == "recognize":
            return recognition.recognize(options.files, options.model or "digits", options.isolated)
        if options.command == "train":
            return recognition.train(options.corpus, options.output, options.lexicon)
        if options.command == "download":
            return recognition.download(options.corpus)
        return recognition.score(
            options.corpus,
            options.model,
            options.language_model,
            isolated=options.isolated,
            adapt=not options.no_adapt,
            as_json=options.json,
        )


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
    try:
        if options.command not in ("serve", "lab"):
            return _run_recognizer_command(options)
        _prepare_jupyter()
        if options.command == "lab":
            from asrlab.cli.lab import open_lab

            open_lab(options.folder, options.port, not options.no_browser)
        else:
            from asrlab.cli.serve import serve

            serve(options.ip, options.port, not options.no_browser)
    except AsrlabError as error:
        print(f"asrlab: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
