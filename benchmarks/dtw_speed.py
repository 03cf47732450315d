"""`dtw_distance` beside its peers, on pairs of spoken digits and on one thread.

    python -m benchmarks.dtw_speed

Each library gets its fastest call for the same job: three unweighted steps over 13 MFCCs.
"""

from collections.abc import Callable

import dtw as dtw_python
import librosa
import numpy as np
from dtaidistance import dtw_ndim

from asrlab import corpora, features
from asrlab._support.arrays import Floats
from asrlab.matching import dtw_distance
from benchmarks.timing import race

PAIRS, ROUNDS = 1000, 15

# dtaidistance sums squared distances and takes one root, so all four are asked for that.
CONTENDERS: dict[str, Callable[[Floats, Floats], float]] = {
    "asrlab": lambda a, b: dtw_distance(a, b, "unweighted", "sqeuclidean") * len(a),
    "dtaidistance": lambda a, b: dtw_ndim.distance_fast(a, b) ** 2,
    "dtw-python": lambda a, b: (
        dtw_python.dtw(
            a, b, dist_method="sqeuclidean", step_pattern="symmetric1", distance_only=True
        ).distance
    ),
    "librosa": lambda a, b: librosa.sequence.dtw(a.T, b.T, metric="sqeuclidean", backtrack=False)[
        -1, -1
    ],
}


def main() -> None:
    digits = [features.mfcc(utterance.read()) for utterance in corpora.fsdd("test")]
    drawn = np.random.default_rng(0).integers(len(digits), size=(PAIRS, 2))
    pairs = [(digits[a], digits[b]) for a, b in drawn]
    costs = [[call(*pair) for pair in pairs] for call in CONTENDERS.values()]  # also warms up
    np.testing.assert_allclose(costs, [costs[0]] * len(costs), atol=1e-6)
    race({**CONTENDERS, "asrlab, default options": dtw_distance}, pairs, ROUNDS)


if __name__ == "__main__":
    main()
