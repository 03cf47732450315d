"""Chapter 14: A dictation machine."""

LISTINGS = {
    "Recognizer.train": [
        "recognizer.embedded_training:train_mixtures",
        "recognizer.embedded_training:grow_mixtures",
        "recognizer.embedded_training:occupancies",
    ]
}
