"""Sound as samples: reading, writing and resampling.

A file with a plain name is for you to read. The files whose names start with an underscore only
decode and convert, and you can skip them.

- `sound.py` (chapter 01 onwards): the `Audio` class, sound files, joining sounds and adding noise.
"""

from asrlab.audio.sound import Audio, add_noise, join, read, write

__all__ = ["Audio", "add_noise", "join", "read", "write"]
