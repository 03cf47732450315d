"""Find repeated text, which comes from a speaker or from a decoder that is caught in a loop."""

from collections.abc import Hashable, Sequence

from asrlab._support.arrays import Seconds

REPEATS = 4
FEWEST_IN_A_LOOP = 24  # tokens
FEWEST_TO_MISCOUNT = 12  # tokens
MOST_TOKENS_A_SECOND = 8


def is_looping(tokens: Sequence[int], duration: Seconds) -> bool:
    """Whether the text repeats itself, and is longer than anyone could say in the time."""
    is_too_long = len(tokens) > MOST_TOKENS_A_SECOND * duration
    return is_too_long and _ends_in_repeats(tokens, FEWEST_IN_A_LOOP)


def has_repeats(tokens: Sequence[Hashable]) -> bool:
    """Whether the text repeats so often that Whisper may have lost count."""
    return any(_ends_in_repeats(tokens[:end], FEWEST_TO_MISCOUNT) for end in range(len(tokens) + 1))


def _ends_in_repeats(tokens: Sequence[Hashable], fewest: int) -> bool:
    """Whether the last `fewest` tokens or more are one phrase, said at least `REPEATS` times."""
    longest_period = len(tokens) // REPEATS
    for period in range(1, longest_period + 1):
        length = max(fewest, REPEATS * period)
        if len(tokens) < length:
            continue
        ending = tokens[-length:]
        if ending[:-period] == ending[period:]:  # It equals itself, moved by one period.
            return True
    return False
