"""The unscented Kalman filter's process model, its run along the readings, and its rollout."""
