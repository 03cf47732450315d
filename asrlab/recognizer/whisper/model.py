"""From sound to Whisper's tokens, one at a time, and from a long recording to words."""

import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from asrlab._support.arrays import Floats, Seconds
from asrlab._support.words import spoken_words
from asrlab.audio.sound import Audio, require_audio
from asrlab.errors import AsrlabError, AsrlabWarning
from asrlab.features import find_endpoints
from asrlab.models.attention import HEAD_SIZE, Cache, Transformer
from asrlab.recognizer.results import HeardWord, Recognition
from asrlab.recognizer.segmentation import Segmenter, quietest_time, voice_segments
from asrlab.recognizer.whisper._download import find_folder
from asrlab.recognizer.whisper._folder import Parts, read_folder
from asrlab.recognizer.whisper.bands import RATE, WINDOW, whisper_bands
from asrlab.recognizer.whisper.language import SURE_OF_LANGUAGE, fit, likely_languages
from asrlab.recognizer.whisper.loops import has_repeats, is_looping
from asrlab.recognizer.whisper.tones import is_only_tones
from asrlab.recognizer.whisper.transcript import ENGLISH, STEP, Choice, Transcript

RIVALS = 5
MOST_TOKENS = 224  # half of the decoder's positions, as in OpenAI's own program
NO_SPEECH, UNSURE = 0.6, -1.0  # Beyond both, a segment is noise. The second is a mean log chance.
SHORTEST_PAUSE: Seconds = 0.5
WEAK_EDGE: Seconds = 0.1  # A word may reach this far into what its energy shows as a pause.
SHORTEST_TO_HALVE: Seconds = 4.0
DOUBT = "Whisper was not sure of the language, and chose “{code}”. If that is wrong, give its code."
# Whisper is told that this came before, and goes on in its style.
IN_WORDS = b" Twenty four, three, oh, seven."


class Whisper:
    """Get one from `Whisper.load`. It writes the likeliest token at each step."""

    def __init__(self, parts: Parts) -> None:
        self.network, self._tokens = Transformer(parts.weights), parts.tokens
        self.pieces = parts.tokens.pieces
        width, self._bands, _ = parts.weights["encoder.conv1.weight"].shape
        layers, heads = len(self.network.layers("decoder")), width // HEAD_SIZE
        known = [pair for pair in parts.heads if pair[0] < layers and pair[1] < heads]
        # If none are known, take every head of the later layers, as OpenAI's own program does.
        later = [[layer, head] for layer in range(layers // 2, layers) for head in range(heads)]
        self._heads = tuple(np.transpose(known or later))
        self._numerals = [n for n, piece in self.pieces.items() if re.search(rb"[\d$%]", piece)]
        numbers = {piece: n for n, piece in self.pieces.items()}
        example = [numbers[piece] for piece in re.findall(rb" \w+|\S", IN_WORDS)]
        self._in_words = [parts.tokens.earlier_text, *example]
        # A step on one frame shows now whether any weights are missing.
        self._opening(self._listen(Audio(np.zeros(1), RATE), padded=False))

    @classmethod
    def load(cls, model: str | os.PathLike[str] = "whisper-tiny") -> "Whisper":
        """Open a folder, or "whisper-tiny" or "whisper-base" after `asrlab download` has got it."""
        try:
            return cls(read_folder(find_folder(model)))
        except (LookupError, ValueError, TypeError, AttributeError):
            raise AsrlabError(
                f"{model} is not a Whisper in the form of openai/whisper-tiny: its weights or its "
                "tokens differ. Name a folder that the transformers library saved a Whisper in."
            ) from None

    def __repr__(self) -> str:
        return f"Whisper({sum(one.size for one in self.network.weights.values()):,} weights)"

    @property
    def languages(self) -> tuple[str, ...]:
        """The codes that can be given as a `language`, such as "en" and "de"."""
        return tuple(sorted(self._tokens.languages)) or (ENGLISH,)

    def require_language(self, language: str | None) -> None:
        if language is not None and language not in self.languages:
            raise AsrlabError(
                f"This Whisper has no language with the code {language!r}. Leave the language "
                f"out, or give one of: {', '.join(self.languages)}."
            )

    def transcribe(
        self,
        audio: Audio,
        *,
        padded: bool = True,
        numerals: bool = True,
        language: str | None = None,
    ) -> Transcript:
        """Up to 30 s, with no guard against silence. Without a `language`, that is detected.

        Without `numerals`, English numbers are spelled out. Whisper was trained on `padded` sound,
        and fails without that.
        """
        require_audio(audio)
        self.require_language(language)
        if not 2 * STEP <= audio.duration <= WINDOW:
            raise AsrlabError(f"Give from 0.04 to {WINDOW:g} s. For longer sound, use recognize.")
        speech, frames = self._listen(audio, padded), int(audio.duration / STEP)
        opening = self._opening(speech)
        no_speech = float(opening[self._tokens.no_speech])
        told = language or self._tokens.own_language
        candidates = {told: 1.0} if told else likely_languages(opening, self._tokens.languages)
        written = [
            replace(self._write(speech, frames, code, numerals, no_speech), language_chance=chance)
            for code, chance in candidates.items()
        ]
        return replace(max(written, key=fit), pauses=_pauses(audio))

    def recognize(self, audio: Audio, *, language: str | None = None) -> Recognition:
        """Lower-case words with their times, from sound of any length. Silence gives none.

        Without a `language`, that is detected for each segment. A segment that leaves doubt keeps
        the language of those before it.
        """
        self.require_language(language)
        segmenter, words, earlier = Segmenter(RATE, WINDOW), list[HeardWord](), None
        for segment in chain(segmenter.push(audio), segmenter.finish()):
            for start, written in self._transcripts(*segment, language, earlier):
                if written.language_chance >= SURE_OF_LANGUAGE:
                    earlier = written.language
                elif not earlier:
                    _warn(start, DOUBT.format(code=written.language))
                if written.is_cut:
                    _warn(start, "Whisper repeated itself or ran on. It was stopped.")
                words += _plain_words(written, start)
        return Recognition(tuple(words))

    def _transcripts(
        self, start: Seconds, speech: Audio, language: str | None, earlier: str | None
    ) -> Iterator[tuple[Seconds, Transcript]]:
        """Whisper loses count in a long repetition, and a text that was stopped lacks its end. So
        such speech is heard again, in two halves."""
        if is_only_tones(speech):
            return
        written = self.transcribe(speech, numerals=False, language=language)
        if written.no_speech > NO_SPEECH and (written.is_cut or written.sureness < UNSURE):
            return
        if written.language_chance < SURE_OF_LANGUAGE and earlier not in (None, written.language):
            written = self.transcribe(speech, numerals=False, language=earlier)
        is_suspect = written.is_cut or has_repeats([one.piece for one in written.choices])
        if not is_suspect or speech.duration < SHORTEST_TO_HALVE:
            yield start, written
            return
        quarter = speech.duration / 4
        cut = quarter + quietest_time(speech.cut(quarter, 3 * quarter))
        for first, last in pairwise([0, cut, speech.duration]):
            for segment in voice_segments(speech.cut(first, last), start + first):
                yield from self._transcripts(*segment, language, earlier)

    def _listen(self, audio: Audio, padded: bool) -> Cache:
        bands = whisper_bands(audio, padded=padded, bands=self._bands)
        return self.network.start(self.network.encode(bands))

    def _opening(self, speech: Cache) -> Floats:
        """The chances of the first token, which is a language or "no speech".

        No example comes before it, since text would make Whisper expect more speech.
        """
        vector, _ = self.network.decode(self._tokens.start, _fresh(speech))
        return _softmax(self.network.logits(vector))

    def _write(
        self, speech: Cache, frames: int, language: str, numerals: bool, no_speech: float
    ) -> Transcript:
        special, cache = self._tokens, _fresh(speech)
        task = [special.languages[language], special.transcribe] if special.languages else []
        prompt, banned = [special.start, *task, special.no_times], special.never
        if language == ENGLISH and not numerals:
            prompt = self._in_words + prompt
            banned = banned + self._numerals
        for token in prompt:
            vector, listened = self.network.decode(token, cache)
        tokens, choices, listening = list[int](), [], []
        while len(tokens) < min(MOST_TOKENS, frames) and not is_looping(tokens, frames * STEP):
            logits = self.network.logits(vector)[: special.end + 1]  # The rest are no text.
            logits[banned if tokens else banned + special.not_first] = -np.inf
            chances = _softmax(logits)
            best = sorted(np.argpartition(-chances, RIVALS)[:RIVALS], key=lambda n: -chances[n])
            tokens.append(int(best[0]))
            rivals = [(self.pieces[n].decode(errors="replace"), float(chances[n])) for n in best]
            choices.append(Choice(self.pieces[best[0]], rivals))
            listening.append(listened[self._heads].mean(axis=0)[:frames])
            if best[0] == special.end:
                break
            vector, listened = self.network.decode(best[0], cache)
        is_cut = tokens[-1] != special.end
        return Transcript(choices, np.array(listening, float), no_speech, is_cut, language)


def _fresh(speech: Cache) -> Cache:
    """A cache of the same speech, in which the decoder can start a text of its own."""
    return Cache(speech.speech, list(speech.tokens))


def _warn(start: Seconds, trouble: str) -> None:
    warnings.warn(f"From {start:.0f} s on, {trouble}", AsrlabWarning, stacklevel=3)


def _pauses(audio: Audio) -> list[tuple[Seconds, Seconds]]:
    """The long stretches without speech, if there is any speech."""
    if not (segments := find_endpoints(audio).segments):
        return []
    edges = [-WEAK_EDGE, *chain(*segments), audio.duration + WEAK_EDGE]
    gaps = zip(edges[::2], edges[1::2], strict=True)
    return [(a + WEAK_EDGE, b - WEAK_EDGE) for a, b in gaps if b - a >= SHORTEST_PAUSE]


def _plain_words(written: Transcript, start: Seconds) -> Iterator[HeardWord]:
    for text, first, last, confidence in written.times:
        if written.language == ENGLISH:  # as in "twenty-one", and in spelled letters: "A.B."
            text = re.sub(r"-|(?<=[A-Z])\.", " ", text)
        for word in spoken_words(text):
            yield HeardWord(word, round(start + first, 2), round(start + last, 2), confidence)


def _softmax(logits: np.ndarray) -> Floats:
    odds = np.exp(np.maximum(logits - logits.max(), -80))
    return np.asarray(odds / odds.sum())
