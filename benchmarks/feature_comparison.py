"""Davis and Mermelstein's comparison of features, run again on FSDD.

    python -m benchmarks.feature_comparison

It writes data/feature_comparison.json, which chapter 08 shows. Every system has the same textbook
settings, fixed beforehand: 12 numbers a frame and no level, matched by symmetric DTW.
Within a speaker, the templates are his takes 5 and 6. Across speakers, they are take 5 of each of
the other five. The tests are the 2,700 takes numbered 0 to 4 and 10 to 49.
"""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from asrlab import corpora, features
from asrlab._support.arrays import Floats
from asrlab.audio import Audio
from asrlab.corpora import DIGITS, Utterance
from asrlab.decoding import Confusions, confusions
from asrlab.features import FrontEnd
from asrlab.matching import dtw_distance, dtw_from_distances, itakura_distances

RESULTS = Path(__file__).resolve().parents[1] / "data" / "feature_comparison.json"
MFCC = FrontEnd(rate=8000, filters=20, level="none")
SYSTEMS = {
    "MFCC": MFCC,
    "LFCC": replace(MFCC, kind="lfcc"),
    "LPCC": replace(MFCC, kind="lpcc"),
    "PLP": replace(MFCC, kind="plp"),
    "reflection coefficients": replace(MFCC, kind="reflection"),
    "LPC, Itakura distance": replace(MFCC, kind="lpc"),
    "MFCC, no lifter": replace(MFCC, lifter=0),
    "MFCC with deltas": replace(MFCC, deltas=1),
    "MFCC, mean subtracted": replace(MFCC, subtract_mean=True),
    "MFCC every 6.4 ms": replace(MFCC, frame_step=0.0064),
    "MFCC every 12.8 ms": replace(MFCC, frame_step=0.0128),
    "MFCC every 25.6 ms": replace(MFCC, frame_step=0.0256),
}
# Whether a take is a template for a test by this speaker.
CONDITIONS: dict[str, Callable[[Utterance, str], bool]] = {
    "within": lambda one, speaker: one.speaker == speaker and one.take in (5, 6),
    "across": lambda one, speaker: one.speaker != speaker and one.take == 5,
}


def _itakura(test: Floats, reference: Floats) -> float:
    return dtw_from_distances(itakura_distances(test, reference)).distance


def measure(front_end: FrontEnd, sounds: dict[Utterance, Audio], condition: str) -> Confusions:
    frames = {one: front_end(sound) for one, sound in sounds.items()}
    compare: Callable[[Floats, Floats], float] = (
        _itakura if front_end.kind == "lpc" else dtw_distance
    )
    pairs = []
    for speaker in sorted({one.speaker for one in sounds}):
        templates = [one for one in sounds if CONDITIONS[condition](one, speaker)]
        for test in sounds:
            if test.speaker == speaker and not 5 <= test.take < 10:
                distances = [compare(frames[test], frames[one]) for one in templates]
                pairs.append((test.text, templates[distances.index(min(distances))].text))
    return confusions(pairs)


def trimmed_takes() -> dict[Utterance, Audio]:
    return {one: features.trim(one.read()) for one in corpora.fsdd()}


def main() -> None:
    sounds = trimmed_takes()
    conditions: dict[str, dict[str, list[list[int]]]] = {}
    for condition in CONDITIONS:
        for name, front_end in SYSTEMS.items():
            result = measure(front_end, sounds, condition)
            conditions.setdefault(condition, {})[name] = result.counts.tolist()
            print(f"{condition:7} {name:24} {result}", flush=True)
    stored = {"version": 1, "words": DIGITS, "conditions": conditions}
    RESULTS.write_text(json.dumps(stored, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
