"""My speech recognizer, from the four projects of asrlab. It needs NumPy alone.

The project notebooks explain each task, and check it. Replace its `raise NotImplementedError`
with your code, and keep its name and its arguments. The functions marked "Given" are finished.

Once every task is done, this file works without asrlab:

    python my_recognizer.py FOLDER SPEECH.wav

It learns its words from the WAV files in FOLDER, such as "seven 1.wav" or "7_jackson_0.wav", and
prints those that it hears in SPEECH.wav. Give it five or more recordings of each word.
"""

import re
import sys
import traceback
import wave
from pathlib import Path
from typing import NamedTuple

import numpy as np

Array = np.ndarray
Arc = tuple[int, int, float]  # from state i, to state j, log a
Exit = tuple[int, int, float, str]  # a word's last state, its node, log a, the word
Link = tuple[str, int]  # a word, and the number of the link before it, or -1

RATE = 8000  # samples a second
FILTERS = 20
COEFFICIENTS = 13
STATES = 8  # in the HMM of each word
ROUNDS = 3  # of training
FLOOR = 0.1  # the least variance, as a share of the variance of all the word's frames
WEIGHT = 10.0  # of the language model
PENALTY = 40.0  # for inserting a word
BEAM = 1000.0


# Project 1: a front end


def pre_emphasis(x: Array, alpha: float) -> Array:
    """y[n] = x[n] - alpha * x[n - 1], and y[0] = x[0]."""
    return np.append(x[0], x[1:] - alpha * x[:-1])


def cut_frames(x: Array, size: int, hop: int) -> Array:
    """Every whole frame of `size` samples that starts at 0, hop, 2 hop ..., as (T, size)."""
    return np.array([x[start : start + size] for start in range(0, len(x) - size + 1, hop)])


def power_spectra(frames: Array, fft_size: int) -> Array:
    """|X[k]|^2 of each frame times a Hamming window, as (T, fft_size // 2 + 1)."""
    return np.abs(np.fft.rfft(frames * np.hamming(frames.shape[1]), fft_size)) ** 2


def mel_filters(rate: int, fft_size: int, count: int, low: float, high: float) -> Array:
    """The height of each of `count` triangles at each bin, as (fft_size // 2 + 1, count).

    Their count + 2 corners are evenly spaced in mel, from `low` to `high` hertz.
    """
    mels = np.linspace(*2595 * np.log10(1 + np.array([low, high]) / 700), count + 2)
    corners = 700 * (10 ** (mels / 2595) - 1)
    left, centre, right = corners[:-2], corners[1:-1], corners[2:]
    hertz = np.arange(fft_size // 2 + 1)[:, None] * rate / fft_size
    rising, falling = (hertz - left) / (centre - left), (right - hertz) / (right - centre)
    return np.maximum(0, np.minimum(rising, falling))


def log_bands(power: Array, filters: Array, floor: float) -> Array:
    """The natural log of (`floor` + the power that each filter passes), as (T, filters)."""
    return np.log(floor + power @ filters)


def dct(bands: Array, count: int) -> Array:
    """The first `count` coefficients of the orthonormal DCT of each row, as (T, count)."""
    M = bands.shape[1]
    m, n = np.arange(M)[:, None], np.arange(count)
    return bands @ (np.sqrt(np.where(n == 0, 1, 2) / M) * np.cos(np.pi * n * (m + 0.5) / M))


def deltas(c: Array) -> Array:
    """The slope of each column over two frames on either side, in the shape of `c`.

    The first and the last frame are repeated beyond the ends.
    """
    p = np.pad(c, ((2, 2), (0, 0)), mode="edge")
    return (p[3:-1] - p[1:-3] + 2 * (p[4:] - p[:-4])) / 10


def mfcc(samples: Array) -> Array:
    """Given. The MFCCs of frames of 25 ms, every 10 ms, as (T, COEFFICIENTS)."""
    emphasized = pre_emphasis(samples - samples.mean(), 0.97)
    power = power_spectra(cut_frames(emphasized, 200, 80), 256)
    filters = mel_filters(RATE, 256, FILTERS, 100, 3800)
    floor = 1e-6 * power.max() + 1e-20  # All that is 60 dB below the peak looks alike.
    return dct(log_bands(power, filters, floor), COEFFICIENTS)


def features(samples: Array) -> Array:
    """Given. The MFCCs and their deltas, which are the same however loud the recording is."""
    c = mfcc(samples)
    c[:, 0] -= c[:, 0].max()
    return np.hstack([c, 3 * deltas(c)])


# Project 2: a template recognizer


def trim(samples: Array) -> Array:
    """Given. The samples of one word, without what is 30 dB quieter before and after it."""
    energy = np.convolve((samples - samples.mean()) ** 2, np.ones(200), "same")
    loud = np.flatnonzero(energy >= energy.max() / 1000)
    return samples[max(0, loud[0] - 200) : loud[-1] + 200]


def local_distances(test: Array, reference: Array) -> Array:
    """d[t, r], the Euclidean distance from test frame t to reference frame r, as (T, R)."""
    return np.linalg.norm(test[:, None] - reference, axis=2)


def dtw_grid(d: Array) -> Array:
    """D[t, r], the least cost of a path from [0, 0] to [t, r], as (T, R).

    A step across or up pays the d of its new cell. A diagonal step, and the first cell, pay 2 d.
    """
    D = np.full((len(d) + 1, d.shape[1] + 1), np.inf)
    D[0, 0] = 0
    for (t, r), cost in np.ndenumerate(d):
        D[t + 1, r + 1] = cost + min(D[t, r] + cost, D[t, r + 1], D[t + 1, r])
    return D[1:, 1:]


def dtw_path(d: Array, D: Array) -> list[tuple[int, int]]:
    """The cells (t, r) of a cheapest path, from (0, 0) to (T - 1, R - 1)."""
    t, r = len(D) - 1, D.shape[1] - 1
    path = [(t, r)]
    while t or r:
        ways = [(t - 1, r - 1, d[t, r]), (t - 1, r, 0), (t, r - 1, 0)]
        _, t, r = min((D[i, j] + more, i, j) for i, j, more in ways if min(i, j) >= 0)
        path.append((t, r))
    return path[::-1]


def nearest_template(test: Array, templates: list[tuple[str, Array]]) -> str:
    """The word of the (word, frames) whose DTW cost, divided by T + R, is the least."""
    costs = [dtw_grid(local_distances(test, one))[-1, -1] for _, one in templates]
    lengths = [len(test) + len(one) for _, one in templates]
    return templates[np.argmin(np.divide(costs, lengths))][0]


def edit_grid(said: list[str], heard: list[str]) -> Array:
    """D[i, j], the fewest edits that turn the first i words said into the first j words heard.

    Its shape is (len(said) + 1, len(heard) + 1).
    """
    D = np.add.outer(np.arange(len(said) + 1), np.arange(len(heard) + 1))
    for i, j in np.ndindex(len(said), len(heard)):
        D[i + 1, j + 1] = min(D[i, j] + (said[i] != heard[j]), D[i, j + 1] + 1, D[i + 1, j] + 1)
    return D


def word_error_rate(said: list[list[str]], heard: list[list[str]]) -> float:
    """The edits of all the sentences, as a fraction of all the words said."""
    edits = sum(edit_grid(a, b)[-1, -1] for a, b in zip(said, heard, strict=True))
    return edits / sum(map(len, said))


# Project 3: an HMM recognizer
#
# State 0 is the entry, states 1 to N emit, and state N + 1 is the exit. A trellis has the shape
# (T + 2, N + 2): row 0 is the start, rows 1 to T are the frames, and row T + 1 is the end.


class Hmm(NamedTuple):
    log_a: Array  # (N + 2, N + 2): log_a[i, j] is for the move from state i to state j
    means: Array  # (N, dimensions)
    variances: Array  # (N, dimensions)


def log_gaussians(frames: Array, means: Array, variances: Array) -> Array:
    """The log density of each frame in each of N Gaussians with diagonal covariance, as (T, N)."""
    squares = (frames[:, None] - means) ** 2 / variances
    return -0.5 * (squares.sum(axis=2) + np.log(2 * np.pi * variances).sum(axis=1))


def bordered(scores: Array) -> Array:
    """Given. log_b: the (T, N) scores in a border that only [0, 0] and [T + 1, N + 1] can be in."""
    log_b = np.pad(scores, 1, constant_values=-np.inf)
    log_b[0, 0] = log_b[-1, -1] = 0
    return log_b


def forward(log_a: Array, log_b: Array) -> Array:
    """The trellis of log alpha[t, j], which starts from 0 at [0, 0]."""
    alpha = np.full(log_b.shape, -np.inf)
    alpha[0, 0] = 0
    for t in range(1, len(log_b)):
        alpha[t] = np.logaddexp.reduce(alpha[t - 1, :, None] + log_a, axis=0) + log_b[t]
    return alpha


def backward(log_a: Array, log_b: Array) -> Array:
    """The trellis of log beta[t, i], which starts from 0 at [T + 1, N + 1]."""
    beta = np.full(log_b.shape, -np.inf)
    beta[-1, -1] = 0
    for t in reversed(range(len(log_b) - 1)):
        beta[t] = np.logaddexp.reduce(log_a + log_b[t + 1] + beta[t + 1], axis=1)
    return beta


def viterbi(log_a: Array, log_b: Array) -> Array:
    """The trellis of delta[t, j], the log probability of the best path from [0, 0] to [t, j]."""
    delta = np.full(log_b.shape, -np.inf)
    delta[0, 0] = 0
    for t in range(1, len(log_b)):
        delta[t] = np.max(delta[t - 1, :, None] + log_a, axis=0) + log_b[t]
    return delta


def best_path(log_a: Array, delta: Array) -> list[int]:
    """The state, from 1 to N, that a best path is in at each of the frames 1 to T."""
    path = [len(log_a) - 1]
    for t in range(len(delta) - 2, 0, -1):
        path.append(int(np.argmax(delta[t] + log_a[:, path[-1]])))
    return path[:0:-1]


def occupancies(alpha: Array, beta: Array) -> Array:
    """gamma, the probability (not its log) of each emitting state at each frame, as (T, N)."""
    return np.exp(alpha + beta - alpha[-1, -1])[1:-1, 1:-1]


def transition_counts(alpha: Array, beta: Array, log_a: Array, log_b: Array) -> Array:
    """How often the move from i to j is expected to be made (not its log), as (N + 2, N + 2)."""
    log_xi = alpha[:-1, :, None] + log_a + (log_b + beta)[1:, None] - alpha[-1, -1]
    return np.exp(log_xi).sum(axis=0)


def m_step(frames: Array, gamma: Array, counts: Array, floor: Array) -> Hmm:
    """The HMM that fits the occupancies `gamma` of the frames, and the transition `counts`.

    No variance in dimension k is below floor[k]. A move that was never made has log_a = -inf.
    """
    share = gamma / gamma.sum(axis=0)
    means = share.T @ frames
    variances = np.maximum(share.T @ frames**2 - means**2, floor)
    log_a = np.full(counts.shape, -np.inf)
    for i, j in np.argwhere(counts > 0):
        log_a[i, j] = np.log(counts[i, j] / counts[i].sum())
    return Hmm(log_a, means, variances)


def baum_welch(hmm: Hmm, sequences: list[Array], rounds: int, floor: Array) -> Hmm:
    """The HMM after `rounds` rounds, each an E step on all the sequences and then one M step."""
    for _ in range(rounds):
        gammas, counts = [], np.zeros(hmm.log_a.shape)
        for frames in sequences:
            log_b = bordered(log_gaussians(frames, hmm.means, hmm.variances))
            alpha, beta = forward(hmm.log_a, log_b), backward(hmm.log_a, log_b)
            gammas.append(occupancies(alpha, beta))
            counts += transition_counts(alpha, beta, hmm.log_a, log_b)
        hmm = m_step(np.concatenate(sequences), np.concatenate(gammas), counts, floor)
    return hmm


def train_word(recordings: list[Array]) -> Hmm:
    """Given. Cut each recording of one word into equal parts, a state each, and train from that."""
    sequences = [features(trim(samples)) for samples in recordings]
    frames, N = np.concatenate(sequences), min(STATES, *map(len, sequences))
    gamma = np.eye(N)[np.concatenate([np.arange(len(one)) * N // len(one) for one in sequences])]
    stays = np.diag([0, *gamma.sum(axis=0) - len(sequences) / 2, 0])
    counts = stays + len(sequences) * np.eye(N + 2, k=1)
    floor = FLOOR * frames.var(axis=0) + 1e-6
    return baum_welch(m_step(frames, gamma, counts, floor), sequences, ROUNDS, floor)


def best_word(hmms: dict[str, Hmm], frames: Array) -> str:
    """Given. The word whose HMM has the best path through these frames."""
    scores = {
        word: viterbi(log_a, bordered(log_gaussians(frames, means, variances)))[-1, -1]
        for word, (log_a, means, variances) in hmms.items()
    }
    return max(scores, key=scores.__getitem__)


# Project 4: connected words
#
# State j holds one token: score[j] is its log probability, and -inf if it is dead. link[j] is the
# number, in the list `links`, of the last word that it has finished, and -1 if there is none.


def bigram(sentences: list[list[str]], words: list[str]) -> Array:
    """Log probabilities with add-one smoothing, as (V + 1, V + 1) for V words.

    Row 0 is for the start of a sentence, and row w + 1 for after words[w]. Column w is for
    words[w] coming next, and column V for the end of the sentence.
    """
    counts = np.ones((len(words) + 1, len(words) + 1))
    for sentence in sentences:
        numbers = [words.index(word) for word in sentence]
        for before, after in zip([-1, *numbers], [*numbers, len(words)], strict=True):
            counts[before + 1, after] += 1
    return np.log(counts / counts.sum(axis=1, keepdims=True))


def pass_tokens(score: Array, link: Array, arcs: list[Arc], log_b: Array) -> tuple[Array, Array]:
    """The new (score, link) after one frame, which state j emits with log_b[j].

    Each token is copied along each of its arcs (i, j, log_a), and each state keeps its best.
    """
    new_score, new_link = np.full(len(score), -np.inf), np.full(len(score), -1)
    for i, j, log_a in arcs:
        if score[i] + log_a > new_score[j]:
            new_score[j], new_link[j] = score[i] + log_a, link[i]
    return new_score + log_b, new_link


def prune(score: Array, beam: float) -> Array:
    """The scores, with -inf for each token that is more than `beam` below the best."""
    return np.where(score < score.max() - beam, -np.inf, score)


def end_words(
    score: Array, link: Array, exits: list[Exit], links: list[Link]
) -> tuple[Array, Array]:
    """The new (score, link) once each live token in a word's last state is copied to its node.

    For an exit (state, node, log_a, word), the copy pays log_a, and gets a new link that is
    appended to `links`. Each node has one exit that leads to it, and holds no token yet.
    """
    score, link = score.copy(), link.copy()
    for state, node, log_a, word in exits:
        if score[state] > -np.inf:
            links.append((word, link[state]))
            score[node], link[node] = score[state] + log_a, len(links) - 1
    return score, link


def word_backtrace(links: list[Link], last: int) -> list[str]:
    """The words, in the order of speaking, of the token whose link is number `last`."""
    words = []
    while last != -1:
        word, last = links[last]
        words.append(word)
    return words[::-1]


class Network(NamedTuple):
    """The states are V + 1 nodes, then a pause for each node, then the states of the words."""

    arcs: list[Arc]
    exits: list[Exit]
    log_end: Array  # of the sentence ending at each node, or in its pause
    means: Array  # of the words' states
    variances: Array


def build_network(hmms: dict[str, Hmm], sentences: list[list[str]]) -> Network:
    """Given. Node 0 is the start, and node w + 1 is "after word w". The bigram joins them."""
    table, nodes = WEIGHT * bigram(sentences, list(hmms)), len(hmms) + 1
    arcs = [(i, nodes + k, 0.0) for k in range(nodes) for i in (k, nodes + k)]
    exits, first = [], 2 * nodes
    for w, (word, (log_a, means, _)) in enumerate(hmms.items()):
        arcs += [(i, first, table[i % nodes, w] - PENALTY) for i in range(2 * nodes)]
        inner = np.argwhere(log_a[1:-1, 1:-1] > -np.inf).tolist()
        arcs += [(first + i, first + j, log_a[i + 1, j + 1]) for i, j in inner]
        first += len(means)
        exits.append((first - 1, w + 1, log_a[-2, -1], word))
    _, means, variances = zip(*hmms.values(), strict=True)
    return Network(arcs, exits, np.tile(table[:, -1], 2), np.vstack(means), np.vstack(variances))


def emission_scores(network: Network, frames: Array) -> Array:
    """Given. log b of each frame in each state. A node emits nothing. A pause sounds like the
    quietest frames of this very recording, so it fits any room.
    """
    quiet = frames[frames[:, 0] <= np.percentile(frames[:, 0], 15)]
    spread = quiet.var(axis=0) + 0.3 * network.variances.mean(axis=0)
    pause = log_gaussians(frames, quiet.mean(axis=0)[None], spread[None])
    pauses = pause.repeat(len(network.exits) + 1, axis=1)
    words = log_gaussians(frames, network.means, network.variances)
    return np.hstack([np.full(pauses.shape, -np.inf), pauses, words])


def recognize(network: Network, samples: Array) -> list[str]:
    """Given. The words in a recording, by token passing."""
    scores = emission_scores(network, features(samples))
    score, link = np.full(scores.shape[1], -np.inf), np.full(scores.shape[1], -1)
    score[0] = 0
    links: list[Link] = []
    for log_b in scores:
        score, link = pass_tokens(score, link, network.arcs, log_b)
        score = prune(score, BEAM)
        score, link = end_words(score, link, network.exits, links)
    ended = score[: len(network.log_end)] + network.log_end
    best = np.argmax(ended if ended.max() > -np.inf else score)  # It may stop inside a word.
    return word_backtrace(links, int(link[best]))


# On its own


def read_wav(path: Path) -> Array:
    """Given. The samples of a 16-bit WAV file, with one channel, at RATE."""
    try:
        with wave.open(str(path)) as file:
            channels, width, rate, count, *_ = file.getparams()
            data = file.readframes(count)
    except (OSError, EOFError, wave.Error) as error:
        sys.exit(f"Cannot read {path} as a WAV file: {error}")
    if width != 2 or len(data) < 0.05 * rate * channels * width:
        sys.exit(f"{path} needs 16 bits a sample, and at least 50 ms of sound.")
    samples = np.frombuffer(data, "<i2").reshape(-1, channels).mean(axis=1)
    return np.fft.irfft(np.fft.rfft(samples), len(samples) * RATE // rate)


def main(folder: str, speech: str) -> None:
    """Given. A file's word is its name, up to the first space or underscore."""
    samples, recordings = read_wav(Path(speech)), {}
    for path in sorted(Path(folder).glob("*.[wW][aA][vV]")):
        recordings.setdefault(re.split("[ _]", path.stem)[0], []).append(read_wav(path))
    if not recordings:
        sys.exit(f"There are no WAV files in {folder}.")
    hmms = {word: train_word(some) for word, some in recordings.items()}
    print(*recognize(build_network(hmms, []), samples))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        main(sys.argv[1], sys.argv[2])
    except NotImplementedError as error:
        sys.exit(f"The task {traceback.extract_tb(error.__traceback__)[-1].name} is not done yet.")
