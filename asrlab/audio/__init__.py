"""Sound as samples: reading, writing and resampling.

Read `sound.py`. The files whose names start with an underscore only decode and convert.
"""

from asrlab.audio.sound import Audio, add_noise, join, read, write

__all__ = ["Audio", "add_noise", "join", "read", "write"]
