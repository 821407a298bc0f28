"""The layers of TG-DANet."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from glucose_core.challengers.log import HORIZONS_MIN
from glucose_core.challengers.tg_danet.windows import AGE, CHANNELS

FILTERS, KERNEL_STEPS, DILATIONS = 32, 3, (1, 2)  # the paper gives no sizes for its convolutions
ACTIVATIONS = {"relu": nn.ReLU, "tanh": nn.Tanh, "sigmoid": nn.Sigmoid}


@dataclass(frozen=True)
class TgDanetSettings:
    """What the paper searches over. The defaults are its starting point, with its final decay."""

    hidden: int = 64
    learning_rate: float = 0.001
    dropout: float = 0.3
    activation: str = "relu"
    batch: int = 64
    optimizer: str = "adam"
    decay: float = 0.43


class TgDanet(nn.Module):
    def __init__(self, settings: TgDanetSettings) -> None:
        super().__init__()
        self.decay, self.activation = settings.decay, ACTIVATIONS[settings.activation]()
        self.embed = nn.Linear(CHANNELS, FILTERS)
        self.convolutions = nn.ModuleList(nn.Conv1d(FILTERS, FILTERS, KERNEL_STEPS, dilation=d) for d in DILATIONS)
        self.cell = nn.GRUCell(FILTERS, settings.hidden)
        self.query = nn.Linear(settings.hidden, settings.hidden)
        self.head = nn.Sequential(nn.Dropout(settings.dropout), nn.Linear(2 * settings.hidden, len(HORIZONS_MIN)))

    def forward(self, windows: Tensor) -> Tensor:
        """(batch, steps, channels) to (batch, horizons)."""
        signal = self.embed(windows).transpose(1, 2)
        for convolution, dilation in zip(self.convolutions, DILATIONS, strict=True):  # causal and residual: eq. 10
            past = nn.functional.pad(signal, ((KERNEL_STEPS - 1) * dilation, 0))
            signal = signal + self.activation(convolution(past))

        kept = torch.exp(-self.decay * windows[:, :, AGE, None])  # memory fades faster where readings are missing
        state, states = windows.new_zeros(len(windows), self.cell.hidden_size), []
        for inputs, share in zip(signal.permute(2, 0, 1).contiguous().unbind(), kept.unbind(1), strict=True):
            state = self.cell(inputs, state * share)
            states.append(state)

        history = torch.stack(states, dim=1)
        attention = torch.softmax(self.query(state)[:, None] @ history.mT / state.shape[1] ** 0.5, dim=-1)
        outputs: Tensor = self.head(torch.cat([(attention @ history)[:, 0], state], dim=1))
        return outputs
