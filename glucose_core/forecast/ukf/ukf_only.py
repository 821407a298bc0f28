"""The filter's own forecast, adapted to the person but without the networks: `--model ukf`."""

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.knot_forecast import ExtremeDistribution, KnotForecast, band, within_bounds
from glucose_core.forecast.ukf.adaptation import adapted
from glucose_core.forecast.ukf.process_model import ProcessModel
from glucose_core.forecast.ukf.rollout import SOON, roll_out_unscented

SDS_IN_BAND = 1.2816  # a normal distribution holds 80 % within this many
LOGISTIC_SCALE_PER_SD = np.sqrt(3) / np.pi


def ukf_only_forecast(process_model: ProcessModel, context: ForecastContext) -> KnotForecast:
    mean, sd = roll_out_unscented(process_model, context.state, context.usual_mgdl, context.effects)
    mgdl = within_bounds(adapted(mean, context), context.mgdl)
    low, high = band(mgdl, SDS_IN_BAND * sd, SDS_IN_BAND * sd, context.mgdl, context.unconfirmed_jump_mgdl)
    soon = mgdl[:, SOON]
    scale = LOGISTIC_SCALE_PER_SD * sd[:, SOON].mean(axis=1)
    return KnotForecast(
        mgdl, low, high, ExtremeDistribution(soon.min(axis=1), scale), ExtremeDistribution(soon.max(axis=1), scale)
    )
