"""What the recipes share: their options, a manifest of their recordings, and checkpoints."""

import argparse
import hashlib
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from asrlab._support.files import writing
from asrlab.corpora._download import data_folder
from data.recipes.sources import Sources

DATA = Path(__file__).resolve().parents[1]
TINY_STEP = 12  # A tiny run takes one recording in so many.
DIGEST_LENGTH = 8

Result = TypeVar("Result")


def manifest(sources: Sources) -> str:
    """A line for each recording: its place among the corpora, and the start of its SHA-256."""
    paths = [one.path for own in sources.values() for one in own]
    return "".join(
        f"{path.relative_to(data_folder()).as_posix()}\t"
        f"{hashlib.sha256(path.read_bytes()).hexdigest()[:DIGEST_LENGTH]}\n"
        for path in paths
    )


@dataclass(frozen=True)
class Run:
    """One run of the recipe for the model `name`. Its checkpoints are in `folder`."""

    name: str
    folder: Path
    is_tiny: bool

    @classmethod
    def from_command_line(cls, name: str, description: str | None) -> "Run":
        parser = argparse.ArgumentParser(
            description=description, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        parser.add_argument(
            "--tiny",
            action="store_true",
            help="try every stage on a few recordings, and leave the shipped model as it is",
        )
        parser.add_argument("--work", type=Path, help=f"for checkpoints (default: build/{name})")
        options = parser.parse_args()
        usual = DATA.parent / "build" / (f"{name}-tiny" if options.tiny else name)
        return cls(name, options.work or usual, options.tiny)

    def begin(self, sources: Sources) -> Sources:
        """The recordings to learn from. Checkpoints of other recordings are refused."""
        step = TINY_STEP if self.is_tiny else 1
        chosen = {corpus: own[::step] for corpus, own in sources.items()}
        if empty := [corpus for corpus, own in chosen.items() if not own]:
            raise SystemExit(f"{data_folder()} lacks {empty[0]}. data/README.md says where it is.")
        listed = manifest(chosen)
        if self.stage("manifest", lambda: listed) != listed:
            raise SystemExit(
                f"The checkpoints in {self.folder} were made from other recordings. "
                "Delete that folder, or name another with --work."
            )
        return chosen

    def stage(self, name: str, make: Callable[[], Result]) -> Result:
        """What `make` gives, or what it gave in an earlier run."""
        if self.has(name):
            kept: Result = self.load(name)
            return kept
        start = time.monotonic()
        result = make()
        self.keep(name, result)
        print(f"{name}: {time.monotonic() - start:.0f} s", flush=True)
        return result

    def has(self, name: str) -> bool:
        return (self.folder / f"{name}.pickle").exists()

    def load(self, name: str) -> Any:
        with (self.folder / f"{name}.pickle").open("rb") as file:
            return pickle.load(file)

    def keep(self, name: str, result: object) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        with writing(self.folder / f"{name}.pickle") as draft, draft.open("wb") as file:
            pickle.dump(result, file, protocol=5)

    def finish(self, save: Callable[[Path], None]) -> None:
        """Write the model and its manifest. A tiny run's stay beside its checkpoints."""
        model = (self.folder if self.is_tiny else DATA / "models") / f"{self.name}.npz"
        listed = (self.folder if self.is_tiny else DATA / "manifests") / f"{self.name}.tsv"
        save(model)
        listed.write_bytes(self.load("manifest").encode())
        print(f"Wrote {model} and {listed}")
