"""Our Whisper against the transformers library: features, greedy tokens and time on one thread.

pip install torch transformers   # for this benchmark alone
python -m benchmarks.whisper_peer [MODEL [SENTENCES]]

The two take turns on real sentences of speechocean762. Memory is measured before PyTorch is loaded.
"""

import resource
import sys
import time

import numpy as np
from threadpoolctl import threadpool_limits

from asrlab.recognizer import Whisper
from asrlab.recognizer.whisper._download import REVISIONS, download
from asrlab.recognizer.whisper.bands import RATE, whisper_bands
from benchmarks.comparison import SENTENCES, sentences


def main() -> None:
    name, count = [*sys.argv[1:], "whisper-tiny"][0], int([*sys.argv[2:], str(SENTENCES)][0])
    download(name)
    ours, sounds = Whisper.load(name), [one.read(RATE) for one in sentences()[:count]]
    ours.transcribe(max(sounds, key=lambda sound: sound.duration))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")

    import torch
    import transformers

    torch.set_num_threads(1)
    extractor = transformers.WhisperFeatureExtractor()
    peer = transformers.WhisperForConditionalGeneration.from_pretrained(
        f"openai/{name}", revision=REVISIONS[name]
    )
    seconds, same, gap = np.zeros(2), 0, 0.0
    with threadpool_limits(1):
        for sound in sounds:
            start = time.process_time()
            transcript, middle = ours.transcribe(sound, language="en"), time.process_time()
            bands = extractor(sound.samples, sampling_rate=RATE, return_tensors="pt").input_features
            (tokens,) = peer.generate(bands, language="en", task="transcribe").tolist()
            seconds += middle - start, time.process_time() - middle
            theirs = [ours.pieces[token] for token in tokens if ours.pieces.get(token)]
            if theirs == [one.piece for one in transcript.choices if one.piece]:
                same += 1
            else:
                print(f"They differ: “{transcript.text}” against {b''.join(theirs)!r}")
            gap = max(gap, abs(whisper_bands(sound) - bands[0].numpy().T).max())
    mine, others = seconds / len(sounds)
    print(f"The same tokens in {same} of {len(sounds)}. The features differ by {gap:.1g} at most.")
    print(f"{mine:.2f} s a sentence, against {others:.2f} s: {others / mine:.2f} times its speed.")


if __name__ == "__main__":
    main()
