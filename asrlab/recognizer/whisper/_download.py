"""Find Whisper's files in a folder or in Hugging Face's cache, or download them to there."""

import errno
import io
import os
import sys
from pathlib import Path

from asrlab._support.arrays import choose
from asrlab._support.browser import IN_BROWSER
from asrlab.corpora._download import Progress
from asrlab.errors import AsrlabError
from asrlab.recognizer.whisper._folder import CONFIG, SETTINGS, SHARDS, VOCABULARY, WEIGHTS

PUBLISHER = "openai/"
MEGABYTES = {"whisper-tiny": 151, "whisper-base": 290}
# The commits that were tested. A later change on the hub cannot change what a class hears.
REVISIONS = {
    "whisper-tiny": "169d4a4341b33bc18d8881c4b69c2e104e1cc0af",
    "whisper-base": "e37978b90ca9030d5170a5c07aadb050351a65bb",
}
FILES = SETTINGS, VOCABULARY, WEIGHTS


def short_name(model: str | os.PathLike[str]) -> str:
    """The hub's name "openai/whisper-tiny" means the same as "whisper-tiny"."""
    return Path(model).as_posix().removeprefix(PUBLISHER)


def is_whisper(model: str | os.PathLike[str]) -> bool:
    """Whether a name is meant as a Whisper, and not as one of asrlab's own models."""
    path = Path(model)
    if any((path / file).exists() for file in (*FILES, CONFIG, SHARDS)):
        return True
    return "whisper" in path.name.lower() and path.suffix != ".npz" and not path.is_file()


def cached(name: str) -> list[Path] | None:
    if IN_BROWSER:
        return None
    from huggingface_hub import try_to_load_from_cache

    found = [
        try_to_load_from_cache(PUBLISHER + name, file, revision=REVISIONS[name]) for file in FILES
    ]
    paths = [Path(one) for one in found if isinstance(one, str)]
    return paths if len(paths) == len(FILES) else None


def download(name: str, progress: Progress | None = None) -> list[Path]:
    """The hub's library gives a file its place in the cache only once it is whole."""
    size = choose(MEGABYTES, name, "Whisper")
    if found := cached(name):
        return found
    from huggingface_hub import hf_hub_download
    from tqdm import tqdm

    class Bar(tqdm):
        def __init__(
            self, *_: object, total: int | None = None, initial: int = 0, **__: object
        ) -> None:
            quiet = io.StringIO() if progress or (total or 0) < 10**7 else None
            super().__init__(
                total=total, initial=initial, unit="B", unit_scale=True, file=quiet, leave=False
            )

        def update(self, n: float | None = 1) -> None:
            super().update(n)
            if progress:
                progress(int(self.n), self.total or 0)

    if not progress:
        print(f"Downloading {PUBLISHER}{name} from Hugging Face: {size} MB.", file=sys.stderr)
    try:
        return [
            Path(hf_hub_download(PUBLISHER + name, file, revision=REVISIONS[name], tqdm_class=Bar))
            for file in FILES
        ]
    except Exception as error:  # Its errors come from whichever HTTP library it uses today.
        raise AsrlabError(
            f"Cannot download {PUBLISHER}{name}: {_cause_and_remedy(error)}, or name a folder that "
            f"holds its {', '.join(FILES)}."
        ) from None


def _cause_and_remedy(error: BaseException) -> str:
    """The hub's library wraps the first error in one of its own."""
    from huggingface_hub.errors import HfHubHTTPError, OfflineModeIsEnabled

    if isinstance(error, OfflineModeIsEnabled):
        return "the environment variable HF_HUB_OFFLINE forbids downloads. Unset it"
    if isinstance(error, HfHubHTTPError):
        status = error.response.status_code
        answer = f"{error.response.url.host} answered with the error {status}"
        if status in (401, 403):
            return f"{answer}, so it refuses access. Check your proxy, HF_ENDPOINT and HF_TOKEN"
        return f"{answer}. Try again later"
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EACCES, errno.EROFS):
        return f"its files cannot be written ({error.strerror}). Set HF_HOME to another folder"
    if error.__cause__:
        return _cause_and_remedy(error.__cause__)
    return "the connection failed, or was cut. Try again when you are online"


def find_folder(model: str | os.PathLike[str]) -> Path:
    """A folder of that name comes before a model of the hub."""
    if Path(model).is_dir():
        return Path(model)
    if (name := short_name(model)) not in MEGABYTES:
        raise AsrlabError(
            f"{model} is not a folder, and not one of: {', '.join(MEGABYTES)}. For another Whisper "
            "of Hugging Face, run “hf download OWNER/NAME --local-dir DIR”, and name that folder."
        )
    if not (paths := cached(name)):
        raise AsrlabError(
            f"{model} is not here yet. Get its {MEGABYTES[name]} MB with “asrlab download {name}”."
        )
    return paths[0].parent
