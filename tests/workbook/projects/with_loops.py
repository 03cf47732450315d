"""Every task once more, as a beginner would write it: loops over single numbers, and ties broken
the other way. `files.py` puts these after the stubs.
"""

import math

import numpy as np

from tests.workbook.projects.reference import Hmm, bordered


def pre_emphasis(x, alpha):
    y = x.copy()
    for n in range(1, len(x)):
        y[n] = x[n] - alpha * x[n - 1]
    return y


def cut_frames(x, size, hop):
    count = 1 + (len(x) - size) // hop
    frames = np.zeros((count, size))
    for t in range(count):
        for n in range(size):
            frames[t, n] = x[t * hop + n]
    return frames


def power_spectra(frames, fft_size):
    power = np.zeros((len(frames), fft_size // 2 + 1))
    for t in range(len(frames)):
        X = np.fft.fft(frames[t] * np.hamming(len(frames[t])), fft_size)
        for k in range(fft_size // 2 + 1):
            power[t, k] = abs(X[k]) ** 2
    return power


def mel_filters(rate, fft_size, count, low, high):
    first, last = (2595 * math.log10(1 + f / 700) for f in (low, high))
    corners = [700 * (10 ** (mel / 2595) - 1) for mel in np.linspace(first, last, count + 2)]
    heights = np.zeros((fft_size // 2 + 1, count))
    for k in range(len(heights)):
        for m in range(count):
            f, (left, peak, right) = k * rate / fft_size, corners[m : m + 3]
            heights[k, m] = max(0, min((f - left) / (peak - left), (right - f) / (right - peak)))
    return heights


def log_bands(power, filters, floor):
    bands = np.zeros((len(power), filters.shape[1]))
    for t in range(len(power)):
        for m in range(filters.shape[1]):
            total = 0
            for k in range(len(filters)):
                total += power[t, k] * filters[k, m]
            bands[t, m] = math.log(total + floor)
    return bands


def dct(bands, count):
    T, M = bands.shape
    c = np.zeros((T, count))
    for t in range(T):
        for n in range(count):
            for m in range(M):
                c[t, n] += bands[t, m] * math.cos(math.pi * n * (m + 0.5) / M)
            c[t, n] *= math.sqrt((2 if n else 1) / M)
    return c


def deltas(c):
    slopes = np.zeros(c.shape)
    for t in range(len(c)):
        for j in (1, 2):
            slopes[t] += j * (c[min(t + j, len(c) - 1)] - c[max(t - j, 0)]) / 10
    return slopes


def local_distances(test, reference):
    d = np.zeros((len(test), len(reference)))
    for t in range(len(test)):
        for r in range(len(reference)):
            total = 0
            for k in range(test.shape[1]):
                total += (test[t, k] - reference[r, k]) ** 2
            d[t, r] = math.sqrt(total)
    return d


def dtw_grid(d):
    D = np.zeros(d.shape)
    for t in range(len(d)):
        for r in range(d.shape[1]):
            ways = [] if t or r else [2 * d[0, 0]]
            if t > 0:
                ways.append(D[t - 1, r] + d[t, r])
            if r > 0:
                ways.append(D[t, r - 1] + d[t, r])
            if t > 0 and r > 0:
                ways.append(D[t - 1, r - 1] + 2 * d[t, r])
            D[t, r] = min(ways)
    return D


def dtw_path(d, D):
    t, r = len(d) - 1, d.shape[1] - 1
    path = [[t, r]]
    while t > 0 or r > 0:
        if r > 0 and (t == 0 or np.isclose(D[t, r], D[t, r - 1] + d[t, r])):
            r -= 1
        elif r == 0 or np.isclose(D[t, r], D[t - 1, r] + d[t, r]):
            t -= 1
        else:
            t, r = t - 1, r - 1
        path.insert(0, [t, r])
    return path


def nearest_template(test, templates):
    least, best = math.inf, None
    for word, frames in templates:
        distance = dtw_grid(local_distances(test, frames))[-1, -1] / (len(test) + len(frames))
        if distance <= least:
            least, best = distance, word
    return best


def edit_grid(said, heard):
    D = np.zeros((len(said) + 1, len(heard) + 1))
    for i in range(len(said) + 1):
        for j in range(len(heard) + 1):
            if i == 0 or j == 0:
                D[i, j] = i + j
            else:
                s = 0 if said[i - 1] == heard[j - 1] else 1
                D[i, j] = min(D[i - 1, j - 1] + s, D[i - 1, j] + 1, D[i, j - 1] + 1)
    return D


def word_error_rate(said, heard):
    edits = words = 0
    for n in range(len(said)):
        edits += edit_grid(said[n], heard[n])[-1, -1]
        words += len(said[n])
    return edits / words


def log_gaussians(frames, means, variances):
    scores = np.zeros((len(frames), len(means)))
    for t in range(len(frames)):
        for j in range(len(means)):
            total = 0
            for k in range(frames.shape[1]):
                gap, variance = frames[t, k] - means[j, k], variances[j, k]
                total += gap**2 / variance + np.log(2 * np.pi * variance)
            scores[t, j] = -0.5 * total
    return scores


def forward(log_a, log_b):
    alpha = np.full(log_b.shape, -np.inf)
    alpha[0, 0] = 0
    for t in range(1, len(log_b)):
        for j in range(len(log_a)):
            total = -np.inf
            for i in range(len(log_a)):
                total = np.logaddexp(total, alpha[t - 1, i] + log_a[i, j])
            alpha[t, j] = total + log_b[t, j]
    return alpha


def backward(log_a, log_b):
    beta = np.full(log_b.shape, -np.inf)
    beta[-1, -1] = 0
    for t in range(len(log_b) - 2, -1, -1):
        for i in range(1, len(log_a) - 1) if t else [0]:
            for j in range(len(log_a)):
                way = log_a[i, j] + log_b[t + 1, j] + beta[t + 1, j]
                beta[t, i] = np.logaddexp(beta[t, i], way)
    return beta


def viterbi(log_a, log_b):
    delta = np.full(log_b.shape, -1e30)
    delta[0, 0] = 0
    for t in range(1, len(log_b)):
        for j in range(len(log_a)):
            for i in range(len(log_a)):
                delta[t, j] = max(delta[t, j], delta[t - 1, i] + log_a[i, j] + log_b[t, j])
    return delta


def best_path(log_a, delta):
    j, path = len(log_a) - 1, []
    for t in range(len(delta) - 2, 0, -1):
        _, j = max((delta[t, i] + log_a[i, j], i) for i in range(len(log_a)))
        path.insert(0, j)
    return path


def occupancies(alpha, beta):
    gamma = np.zeros((len(alpha) - 2, alpha.shape[1] - 2))
    for t in range(len(gamma)):
        for j in range(gamma.shape[1]):
            gamma[t, j] = np.exp(alpha[t + 1, j + 1] + beta[t + 1, j + 1] - beta[0, 0])
    return gamma


def transition_counts(alpha, beta, log_a, log_b):
    counts = np.zeros(log_a.shape)
    for t in range(1, len(log_b)):
        for i in range(len(log_a)):
            for j in range(len(log_a)):
                way = alpha[t - 1, i] + log_a[i, j] + log_b[t, j] + beta[t, j]
                counts[i, j] += np.exp(way - alpha[-1, -1])
    return counts


def m_step(frames, gamma, counts, floor):
    means, variances = np.zeros((2, gamma.shape[1], frames.shape[1]))
    for j in range(gamma.shape[1]):
        total = gamma[:, j].sum()
        for k in range(frames.shape[1]):
            for t in range(len(frames)):
                means[j, k] += gamma[t, j] * frames[t, k] / total
            for t in range(len(frames)):
                variances[j, k] += gamma[t, j] * (frames[t, k] - means[j, k]) ** 2 / total
            variances[j, k] = max(variances[j, k], floor[k])
    log_a = np.full(counts.shape, -np.inf)
    for i in range(len(counts) - 1):
        log_a[i] = np.log(counts[i] / counts[i].sum())
    return Hmm(log_a, means, variances)


def baum_welch(hmm, sequences, rounds, floor):
    for _ in range(rounds):
        log_a, means, variances = hmm
        frames, gamma, counts = [], [], 0
        for one in sequences:
            log_b = bordered(log_gaussians(one, means, variances))
            alpha, beta = forward(log_a, log_b), backward(log_a, log_b)
            frames.extend(one)
            gamma.extend(occupancies(alpha, beta))
            counts = counts + transition_counts(alpha, beta, log_a, log_b)
        hmm = m_step(np.array(frames), np.array(gamma), counts, floor)
    return hmm


def bigram(sentences, words):
    table = np.ones((len(words) + 1, len(words) + 1))
    for sentence in sentences:
        row = 0
        for word in sentence:
            table[row, words.index(word)] += 1
            row = words.index(word) + 1
        table[row, -1] += 1
    for row in range(len(table)):
        table[row] = np.log(table[row] / table[row].sum())
    return table


def pass_tokens(score, link, arcs, log_b):
    new_score, new_link = np.full(len(score), -np.inf), link.copy()
    for i, j, log_a in arcs:
        copy = score[i] + log_a + log_b[j]
        if copy >= new_score[j]:
            new_score[j], new_link[j] = copy, link[i]
    return new_score, new_link


def prune(score, beam):
    kept, best = score.copy(), max(score)
    for j in range(len(score)):
        if best - score[j] > beam:
            kept[j] = -np.inf
    return kept


def end_words(score, link, exits, links):
    new_score, new_link = score.copy(), link.copy()
    for state, node, log_a, word in reversed(exits):
        if score[state] == -np.inf:
            continue
        new_score[node], new_link[node] = score[state] + log_a, len(links)
        links.append((word, link[state]))
    return new_score, new_link


def word_backtrace(links, last):
    words = []
    while last >= 0:
        words.insert(0, links[last][0])
        last = links[last][1]
    return words
