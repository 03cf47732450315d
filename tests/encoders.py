"""Write test files in the forms that people bring."""

import av
import numpy as np
import soundfile

BIT_RATES = {"wmav2": 64000}


def with_libsndfile(format, subtype):
    def write(path, samples, rate):
        soundfile.write(path, samples, rate, subtype, format=format)

    return write


def with_ffmpeg(container, codec, options=None, layout="mono"):
    def write(path, samples, rate):
        with av.open(str(path), "w", format=container, options=options) as output:
            stream = output.add_stream(
                codec, rate=rate, layout=layout, bit_rate=BIT_RATES.get(codec, 0)
            )
            frame = av.AudioFrame.from_ndarray(np.float32([samples]), format="flt", layout="mono")
            frame.sample_rate, frame.pts = rate, 0
            output.mux(stream.encode(frame))
            output.mux(stream.encode(None))

    return write


def streamed_wav(length):
    def write(path, samples, rate):
        soundfile.write(path, samples, rate, "PCM_16", format="WAV")
        content = bytearray(path.read_bytes())
        content[4:8] = content[40:44] = length
        path.write_bytes(content)

    return write


FORMS = {
    "wav-8": with_libsndfile("WAV", "PCM_U8"),
    "wav-16": with_libsndfile("WAV", "PCM_16"),
    "wav-24": with_libsndfile("WAV", "PCM_24"),
    "wav-32": with_libsndfile("WAV", "PCM_32"),
    "wav-float": with_libsndfile("WAV", "FLOAT"),
    "wav-mu-law": with_libsndfile("WAV", "ULAW"),
    "wav-extensible": with_libsndfile("WAVEX", "PCM_24"),
    "wav-streamed-ones": streamed_wav(b"\xff" * 4),
    "wav-streamed-zeros": streamed_wav(b"\0" * 4),
    "flac": with_libsndfile("FLAC", "PCM_16"),
    "aiff": with_libsndfile("AIFF", "PCM_16"),
    "sphere": with_libsndfile("NIST", "PCM_16"),
    "ogg": with_libsndfile("OGG", "VORBIS"),
    "opus": with_ffmpeg("ogg", "libopus"),
    "mp3": with_ffmpeg("mp3", "libmp3lame"),
    "m4a": with_ffmpeg("ipod", "aac", {"movflags": "faststart"}),
    "webm": with_ffmpeg("webm", "libopus"),
    "webm-live": with_ffmpeg("webm", "libopus", {"live": "1"}),
}
