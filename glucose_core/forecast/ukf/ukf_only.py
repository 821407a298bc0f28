"""The filter's own forecast, with nothing learned on top: `--model ukf`."""

import numpy as np

from glucose_core.forecast.context import Situation
from glucose_core.forecast.knot_forecast import Extreme, Outlook, band, within_bounds
from glucose_core.forecast.ukf.process_model import Physiology
from glucose_core.forecast.ukf.rollout import SOON, spread_course

SDS_IN_BAND = 1.2816  # a normal distribution holds 80 % within this many
LOGISTIC_SCALE_PER_SD = np.sqrt(3) / np.pi


def plain_outlook(physiology: Physiology, situation: Situation) -> Outlook:
    mean, sd = spread_course(physiology, situation.state, situation.usual_mgdl, situation.effects)
    mgdl = within_bounds(mean, situation.mgdl)
    low, high = band(mgdl, SDS_IN_BAND * sd, SDS_IN_BAND * sd, situation.mgdl, situation.doubt_mgdl)
    soon = mgdl[:, SOON]
    scale = LOGISTIC_SCALE_PER_SD * sd[:, SOON].mean(axis=1)
    return Outlook(mgdl, low, high, Extreme(soon.min(axis=1), scale), Extreme(soon.max(axis=1), scale))
