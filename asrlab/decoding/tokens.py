"""The loop of the token-passing search (chapter 13)."""

import numpy as np

from asrlab._arrays import Floats, Integers
from asrlab.jit import Loop

NO_WORD = -1


@Loop
def pass_tokens(
    graph: tuple[Integers, Integers, Floats, Integers, Floats, Integers],
    log_b: Floats,
    beam: float,
    jugs: tuple[Floats, Integers, Integers],
    ledger: tuple[Integers, Floats],
    written: int,
    frame: int,
) -> tuple[int, int]:
    """Move the jugs on by some frames, and count the lines in the ledger and the jugs poured.

    The jug at each place has a score, the line that tells of its last word, and the place that it
    came from. A line has the word's last state, its end frame and the line before it, and a score.
    """
    firsts, targets, log_a, densities, leaving, nodes = graph
    score, last_word, came_from = jugs
    lines, line_scores = ledger
    poured = 0
    for t in range(len(log_b)):
        old_score, old_word = score.copy(), last_word.copy()
        least = old_score[: len(densities)].max() - beam
        score[:] = -np.inf
        for i in range(len(score)):
            if old_score[i] < least or old_score[i] == -np.inf:
                continue
            for arc in range(firsts[i], firsts[i + 1]):  # Copy the jug along each arc.
                j = targets[arc]
                if old_score[i] + log_a[arc] > score[j]:  # Keep the fullest.
                    score[j], last_word[j], came_from[j] = old_score[i] + log_a[arc], old_word[i], i
        for j in range(len(densities)):
            score[j] += log_b[t, densities[j]]
            poured += score[j] > -np.inf
            ended = score[j] + leaving[j]
            if ended > -np.inf:  # A word ends here: write it down, and move on to its node.
                lines[written, 0], lines[written, 1] = j, frame + t + 1
                lines[written, 2], line_scores[written] = last_word[j], ended
                if ended > score[nodes[j]]:
                    score[nodes[j]], last_word[nodes[j]], came_from[nodes[j]] = ended, written, j
                written += 1
    return written, poured
