"""The kernel's half of the speech picker: corpora, and recordings sent by the browser.

A recording is held in memory by the one widget that it was sent to. It is never written to disk.
"""

import io
from collections.abc import Callable, Iterable
from functools import cache
from urllib.parse import urlsplit

from asrlab._support.arrays import Seconds, choose
from asrlab._support.browser import IN_BROWSER
from asrlab.audio.sound import Audio, read_stream, wav_bytes
from asrlab.corpora import Utterance, an4, bundled, fsdd
from asrlab.corpora._archives import ARCHIVES
from asrlab.errors import AsrlabError
from asrlab.features.synthesis import faded
from asrlab.workbook.ui.panel import Handler, Json, Reply, Request
from asrlab.workbook.ui.panel.controls import control
from asrlab.workbook.ui.panel.playback import playable
from asrlab.workbook.ui.speech.listening import Listening

LONGEST: Seconds = 60.0
CORPORA: dict[str, Callable[[], list[Utterance]]] = {
    "synthetic": bundled.everything,
    "fsdd": fsdd,
    "an4": an4,
}
# What each download holds, and the megabytes of its recordings once they are packed.
DOWNLOADS = {
    "fsdd": ("3,000 spoken digits", 16),
    "an4": ("1,078 spoken names, numbers and commands", 64),
}


@cache
def utterances(source: str) -> dict[str, Utterance]:
    return {utterance.name: utterance for utterance in choose(CORPORA, source, "corpus")()}


def _catalogue(source: str) -> Json:
    speakers: dict[str, list[tuple[str, str]]] = {}
    for utterance in utterances(source).values():
        repeated = source != "an4" and " " not in utterance.text
        label = f"{utterance.text}, no. {utterance.take}" if repeated else utterance.text
        speakers.setdefault(utterance.speaker, []).append((utterance.name, label))
    return speakers


def _offer(request: Request) -> Reply:
    """What to ask before a corpus is downloaded, or nothing if there is no download to agree to."""
    source = request.arguments["source"]
    archive = choose(ARCHIVES, source, "corpus")
    if IN_BROWSER or archive.is_present():
        return Reply()
    contents, megabytes = DOWNLOADS[source]
    text = (
        f"{source.upper()} has {contents}, and is not here yet. It is downloaded once, from "
        f"{urlsplit(archive.url).hostname}, and is about {megabytes} MB."
    )
    return Reply({"text": text, "button": f"Download {source.upper()}"})


def silent_take(take: Json) -> AsrlabError:
    """The error for one of `Speech.takes` that holds no speech."""
    return AsrlabError(
        f"The recording “{take['name']}” holds no speech. Delete it, and record it again."
    )


class Speech:
    """Makes a widget's speech controls, and turns their values into sound.

    With `listening`, the picker's Record button is live.
    """

    def __init__(self, listening: Listening | None = None) -> None:
        self._listening = listening
        self._own: dict[str, Audio] = {}
        self._given: dict[str, Audio] = {}
        self._arriving: dict[str, io.BytesIO] = {}

    @property
    def handlers(self) -> dict[str, Handler]:
        return {
            "offer": _offer,
            "catalogue": self._list,
            "sound": self._play,
            "piece": self._take_piece,
            "receive": self._receive,
            "forget": self._forget,
            **(self._listening.handlers if self._listening else {}),
        }

    def picker(self, name: str, label: str, start: str | Audio) -> Json:
        """`start` is a sound, or the name of a synthetic utterance."""
        if isinstance(start, Audio):
            self._given[name] = start
            value = {"source": "given", "id": name}
        else:
            bundled.synthetic_audio(start)
            value = {"source": "synthetic", "id": start}
        is_live = self._listening is not None
        details = {"synthetic": _catalogue("synthetic"), "longest": LONGEST, "live": is_live}
        return control("speech", name, label, value, given=name in self._given, **details)

    def vocabulary(self, name: str, voice: str | None) -> Json:
        """Chooses whose words are enrolled: a synthetic voice, an FSDD speaker or the learner.

        With no `voice` to start from, it takes only the learner's own.
        """
        if voice is None:
            value = {"source": "own", "speaker": "", "takes": []}
            return control("vocabulary", name, "Also train on", value, voices=[], longest=LONGEST)
        voices = _catalogue("synthetic")
        choose(voices, voice, "synthetic voice")
        value = {"source": "synthetic", "speaker": voice, "takes": []}
        return control("vocabulary", name, "Templates", value, voices=list(voices), longest=LONGEST)

    def audio(self, choice: Json) -> Audio:
        if choice["source"] in CORPORA:
            return utterances(choice["source"])[choice["id"]].read()
        held = self._given if choice["source"] == "given" else self._own
        if choice["id"] not in held:
            raise AsrlabError("There is no recording to use yet. Press Record, or upload a file.")
        return held[choice["id"]]

    def takes(self, choice: Json, per_word: int) -> Iterable[tuple[str, Json]]:
        """The word and the recording of each template. A corpus gives its last takes."""
        if choice["source"] == "own":
            return [(take["word"], {**take, "source": "own"}) for take in choice["takes"]]
        by_word: dict[str, list[Json]] = {}
        for one in utterances(choice["source"]).values():
            if one.speaker == choice["speaker"] and " " not in one.text:
                by_word.setdefault(one.text, []).append(
                    {"source": choice["source"], "id": one.name, "name": one.name}
                )
        return [(word, take) for word, takes in by_word.items() for take in takes[-per_word:]]

    def _play(self, request: Request) -> Reply:
        """The recording, or only its `span`."""
        audio = self.audio(request.arguments)
        if "span" in request.arguments:
            audio = faded(audio.cut(*request.arguments["span"]))
        return Reply(None, [playable(audio)])

    def _list(self, request: Request) -> Reply:
        source, shown = request.arguments["source"], -1
        if IN_BROWSER:
            raise AsrlabError(
                f"{source.upper()} is not part of this site. To download it, run “asrlab”. Here "
                "you can record, upload a file, or use the synthetic speech."
            )

        def progress(received: int, total: int) -> None:
            nonlocal shown
            if (megabytes := received // 10**6) > shown:
                shown, whole = megabytes, f" of {total // 10**6}" if total else ""
                request.report(f"Downloading {source.upper()}: {megabytes}{whole} MB")

        choose(ARCHIVES, source, "corpus").fetch(progress)
        return Reply(_catalogue(source))

    def _take_piece(self, request: Request) -> Reply:
        """Files come in pieces, because Jupyter drops a large message without a word."""
        file = self._arriving.setdefault(request.arguments["id"], io.BytesIO())
        file.seek(request.arguments["offset"])
        file.write(request.buffers[0])
        return Reply()

    def _receive(self, request: Request) -> Reply:
        key, name = request.arguments["id"], request.arguments["name"]
        file = self._arriving.pop(key, io.BytesIO())
        file.seek(0)
        decoded = io.BytesIO(request.buffers[0]) if request.buffers else None
        audio = self._own[key] = read_stream(file, name, LONGEST, decoded=decoded)
        return Reply(audio.duration, [wav_bytes(audio)] if request.arguments["convert"] else [])

    def _forget(self, request: Request) -> Reply:
        self._own.pop(request.arguments["id"], None)
        return Reply()
