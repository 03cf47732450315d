"""Write data/peterson_barney.csv from the copy of the table that comes with Praat.

pip install praat-parselmouth
python data/recipes/make_vowels.py
"""

import csv
from pathlib import Path

from parselmouth import praat

TABLE = Path(__file__).resolve().parents[1] / "peterson_barney.csv"
GROUPS = {"m": "man", "w": "woman", "c": "child"}
# Each vowel goes by the word in which it was spoken.
WORDS = {
    "iy": "heed", "ih": "hid", "eh": "head", "ae": "had", "aa": "hod",
    "ao": "hawed", "uh": "hood", "uw": "who'd", "ah": "hud", "er": "heard",
}  # fmt: skip


def main() -> None:
    listing = praat.call(praat.call("Create formant table (Peterson & Barney 1952)"), "List", "no")
    with TABLE.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["speaker", "group", "word", "f0", "f1", "f2", "f3"])
        for row in csv.DictReader(listing.splitlines(), delimiter="\t"):
            frequencies = [row[name] for name in ("F0", "F1", "F2", "F3")]
            writer.writerow(
                [row["Speaker"], GROUPS[row["Type"]], WORDS[row["Vowel"]], *frequencies]
            )


if __name__ == "__main__":
    main()
