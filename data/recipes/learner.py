"""The default model's network in PyTorch, and the optimizer that trains it."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from asrlab._support.arrays import Floats
from asrlab.features.cepstrum import cosines
from asrlab.features.front_end import RELATIVE_WEIGHT
from asrlab.models.convolution import ConvolutionalNetwork
from asrlab.models.network import Layer, Numbers
from data.recipes.alterations import FILTERS, FRONT_END

SPREAD = 3.0  # of a band's log power
# Each kernel is three frames long, and has these channels in and out, bands and stride.
KERNELS = ((1, 32, 6, 2), (32, 48, 3, 2), (48, 48, 3, 1))
WIDTH, DELAYS = 256, ((-2, 0), (-1, 2), (-3, 0), (-2, 2), (-5, 0))
DROPOUT, DECAY, MOMENTUM = 0.08, 0.1, 0.9


def to_bands() -> Floats:
    """The matrix that undoes `alterations.cepstra` as nearly as any can."""
    forward = cosines(FILTERS, FRONT_END.coefficients, FRONT_END.lifter).copy()
    forward[:, 0] = RELATIVE_WEIGHT / FILTERS
    return np.asarray(np.linalg.pinv(forward))


def folded(weights: Tensor, norm: nn.BatchNorm1d | nn.BatchNorm2d) -> tuple[Tensor, Tensor]:
    """Weights and biases that do the work of `norm` too. The outputs are on the last axis."""
    gains = norm.weight / (norm.running_var + norm.eps).sqrt()
    return weights * gains, norm.bias - gains * norm.running_mean


def as_layer(parts: Sequence[Tensor]) -> Layer:
    return Layer(*(x.detach().contiguous().numpy() for x in parts))


class Learner(nn.Module):
    """A `ConvolutionalNetwork` with batch normalization, which `finished` folds away."""

    def __init__(self, mean: Floats, classes: int) -> None:
        super().__init__()
        self.mean, self.bands = mean, to_bands().astype(np.float32)
        self.kernels = nn.ModuleList(
            nn.Conv2d(a, b, (3, bands), (1, stride), (0, (bands - 1) // 2), bias=False)
            for a, b, bands, stride in KERNELS
        )
        self.kernel_norms = nn.ModuleList(nn.BatchNorm2d(one[1], momentum=0.03) for one in KERNELS)
        places = FILTERS // np.cumprod([one[3] for one in KERNELS])
        # The first kernel has biases for each place, so that a pattern can mean more in some.
        self.places = nn.Parameter(torch.zeros(places[0], KERNELS[0][1]))
        sizes = [places[-1] * KERNELS[-1][1], *(len(row) * WIDTH for row in DELAYS)]
        self.hidden = nn.ModuleList(nn.Linear(size, WIDTH, bias=False) for size in sizes)
        self.norms = nn.ModuleList(nn.BatchNorm1d(WIDTH, momentum=0.03) for _ in sizes)
        self.last = nn.Linear(WIDTH, classes)
        self.to(memory_format=torch.channels_last)

    def inputs(self, batch: Sequence[Numbers]) -> Tensor:
        """The utterances go through the kernels as one picture, with margins between them."""
        margin = len(KERNELS)
        frames = np.concatenate([np.pad(one, [(margin,), (0,)], "edge") for one in batch])
        units = torch.from_numpy((frames - self.mean) / SPREAD @ self.bands).float()
        units = units[None, :, :, None].permute(0, 3, 1, 2)
        for n, (kernel, norm) in enumerate(zip(self.kernels, self.kernel_norms, strict=True)):
            units = norm(kernel(units))
            units = (units if n else units + self.places.T[:, None].to(units.dtype)).relu_()
        owners = np.repeat(np.arange(len(batch)), [len(one) for one in batch])
        kept = torch.from_numpy(np.arange(len(owners)) + 2 * margin * owners)
        return units.permute(0, 2, 3, 1).reshape(units.shape[2], -1).index_select(0, kept)

    def forward(self, batch: Sequence[Numbers]) -> Tensor:
        sizes = np.array([len(one) for one in batch])
        owners, ends = np.repeat(np.arange(len(batch)), sizes), np.cumsum(sizes)
        limits = (ends - sizes)[owners, None], ends[owners, None] - 1
        units = self.norms[0](self.hidden[0](self.inputs(batch))).relu_()
        for steps, linear, norm in zip(DELAYS, self.hidden[1:], self.norms[1:], strict=True):
            around = torch.from_numpy(np.clip(np.arange(len(owners))[:, None] + steps, *limits))
            spliced = units.index_select(0, around.ravel()).view(len(owners), -1)
            kept = (torch.rand(len(batch), WIDTH) > DROPOUT) / (1 - DROPOUT)  # for an utterance
            units = units.addcmul(norm(linear(spliced)).relu_(), kept.to(units.dtype)[owners])
        return self.last(units).float()

    def finished(self) -> ConvolutionalNetwork:
        kernels = [
            folded(kernel.weight.permute(2, 3, 1, 0), norm)
            for kernel, norm in zip(self.kernels, self.kernel_norms, strict=True)
        ]
        kernels[0] = kernels[0][0], kernels[0][1] + self.places
        layers = [folded(x.weight.T, norm) for x, norm in zip(self.hidden, self.norms, strict=True)]
        return ConvolutionalNetwork(
            layers=[*map(as_layer, layers), as_layer([self.last.weight.T, self.last.bias])],
            offsets=np.array([0]),
            mean=self.mean,
            spread=np.full(len(self.mean), SPREAD),
            delays=np.array(DELAYS),
            bands=self.bands,
            kernels=[*map(as_layer, kernels)],
            strides=np.array([one[3] for one in KERNELS]),
        )


class Optimizer:
    """Muon (Jordan and others, 2024) for the kernels and hidden weights, and Adam for the rest.

    Muon makes a step equally long in all its directions, and so needs fewer passes.
    """

    def __init__(self, learner: Learner) -> None:
        layers = [*learner.kernels, *learner.hidden]
        self.means = {layer.weight: torch.zeros_like(layer.weight) for layer in layers}
        rest = [one for one in learner.parameters() if one not in self.means]
        self.adam = torch.optim.AdamW(rest, betas=(MOMENTUM, 0.99), weight_decay=DECAY / 4)

    def step(self, rate: float) -> None:
        self.adam.param_groups[0]["lr"] = rate
        self.adam.step()
        for weights, mean in self.means.items():
            x = (weights.grad + MOMENTUM * mean.mul_(MOMENTUM).add_(weights.grad)).flatten(1)
            x /= x.norm() + 1e-12
            with halves():
                for _ in range(5):  # Each round brings the singular values nearer to 1.
                    square = x @ x.T
                    x = 3.4445 * x + (2.0315 * square @ square - 4.775 * square) @ x
            size = rate * 0.2 * max(x.shape) ** 0.5
            weights.data.mul_(1 - rate * DECAY).sub_(x.reshape(weights.shape), alpha=size)


def halves() -> torch.autocast:
    """Numbers of 16 bits are faster where the processor can multiply them, and slower elsewhere."""
    return torch.autocast("cpu", enabled=bool(torch.cpu.get_capabilities().get("avx512_bf16")))
