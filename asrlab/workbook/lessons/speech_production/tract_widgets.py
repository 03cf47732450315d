"""The vocal tract in the shapes of vowels and consonants, to see and hear (chapter 01)."""

from typing import NamedTuple

from asrlab import features
from asrlab.corpora import bundled
from asrlab.features.synthesis import faded
from asrlab.workbook.lessons.speech_production.tract import Pose, tract_drawing
from asrlab.workbook.ui.charts import charts
from asrlab.workbook.ui.charts.charts import Scale
from asrlab.workbook.ui.charts.vowel_chart import mean_vowels
from asrlab.workbook.ui.panel import Json, Panel, View, blocks, controls

FRAME, STEP = 0.01, 0.002  # seconds: short enough to show a burst
VOWELS = {
    "heed": (Pose("high front"), "The tongue is high and at the front."),
    "hod": (Pose("low back", "wide"), "The tongue is low and at the back, and the mouth is wide."),
    "who'd": (
        Pose("high back", "round"),
        "The tongue is high and at the back. The lips are round.",
    ),
}


class Consonant(NamedTuple):
    sentence: int
    word: str
    manner: str
    pose: Pose
    how: str


CONSONANTS = {
    "s": Consonant(1, "sit", "fricative", Pose("near ridge", voiced=False),
        "Air hisses between the tongue and the alveolar ridge."),
    "sh": Consonant(0, "she", "fricative", Pose("behind ridge", "round", voiced=False),
        "The gap is further back than for [s]."),
    "f": Consonant(0, "fish", "fricative", Pose(lips="teeth", voiced=False),
        "Air hisses between the lower lip and the upper teeth."),
    "v": Consonant(1, "seven", "fricative", Pose(lips="teeth"),
        "It is an [f] with the vocal folds vibrating."),
    "p": Consonant(1, "people", "plosive", Pose(lips="shut", voiced=False),
        "The lips close, and then burst open."),
    "t": Consonant(2, "ticket", "plosive", Pose("at ridge", voiced=False),
        "The tip of the tongue closes on the alveolar ridge."),
    "k": Consonant(2, "pick", "plosive", Pose("at velum", voiced=False),
        "The back of the tongue closes on the velum."),
    "m": Consonant(0, "market", "nasal", Pose(lips="shut", nasal=True),
        "The lips close as for [p], but the velum is lowered."),
    "n": Consonant(1, "seven", "nasal", Pose("at ridge", nasal=True),
        "The tongue closes as for [t], but the velum is lowered."),
}  # fmt: skip


def vocal_tract() -> Panel:
    """See the parts of the vocal tract, in the shapes of three vowels (chapter 01).

    Choose a word to see how its vowel is made, and to hear a synthetic copy of that vowel.

    Returns:
        The widget. Its summary describes the shape.

    Examples:
        >>> vocal_tract()
        The vocal tract: The tongue is high and at the front.
    """

    def draw(settings: Json) -> View:
        word = settings["vowel"]
        pose, how = VOWELS[word]
        vowel = features.synthesize(mean_vowels()[word].tolist()).speech
        shown = [charts.row(tract_drawing(pose, how, 0.55)), blocks.note(how, "result")]
        return View(how, shown, {f"A synthetic vowel of “{word}”": lambda: vowel})

    form = [controls.control("choice", "vowel", "Vowel", "heed", options=list(VOWELS))]
    return Panel("The vocal tract", "Choose a word, and say its vowel yourself.", form, draw)


def consonant_explorer() -> Panel:
    """See how each of nine consonants is made, and how it looks and sounds (chapter 01).

    Choose a consonant to see the shape of the vocal tract, beside the spectrogram of a synthetic
    word that has it. You can play the word, or the consonant alone.

    Returns:
        The widget. Its summary describes the consonant.

    Examples:
        >>> consonant_explorer()
        Nine consonants: [s] is an unvoiced fricative. Air hisses between the tongue and ...
    """

    def draw(settings: Json) -> View:
        symbol = settings["phone"]
        one = CONSONANTS[symbol]
        name = f"john/sentence_{one.sentence}"
        sentence, labels = bundled.synthetic_audio(name), bundled.labels(name)
        _, start, end = next(word for word in labels["words"] if word.text == one.word)
        phones = [phone for phone in labels["phones"] if start <= phone.start < end]
        own = next(phone for phone in phones if phone.text == symbol)
        framed = sentence.cut(start - FRAME / 2, end + FRAME / 2)
        power = features.spectrogram(framed, frame_length=FRAME, frame_step=STEP)
        edges = [1000 * (time - start) for time in (own.start, own.end)]
        middles = [1000 * ((phone.start + phone.end) / 2 - start) for phone in phones]
        picture = charts.chart(
            f"The spectrogram of “{one.word}”",
            Scale("time (ms)", 0, 1000 * (end - start)),
            Scale("frequency (kHz)", 0, sentence.rate / 2000),
            charts.image(blocks.shade(power), "test"),
            charts.lines([([edge, edge], [0, 8]) for edge in edges], "focus"),
            charts.nodes(
                middles, [7.4] * len(phones), [phone.text for phone in phones], "ink", size=22
            ),
            width=0.52,
            height=374,
        )
        kind = f"{'a voiced' if one.pose.voiced else 'an unvoiced'} {one.manner}"
        summary = f"[{symbol}] is {kind}. {one.how}"
        sounds = {
            f"“{one.word}”": lambda: faded(sentence.cut(start, end)),
            f"[{symbol}] alone": lambda: faded(sentence.cut(own.start, own.end)),
        }
        pictures = charts.row(tract_drawing(one.pose, one.how, 0.48), picture)
        return View(summary, [pictures, blocks.note(summary, "result")], sounds)

    form = [controls.control("choice", "phone", "Consonant", "s", options=list(CONSONANTS))]
    advice = "Choose a consonant, and find where the tract is narrowest."
    return Panel("Nine consonants", advice, form, draw)
