"""Methods that regress glucose on its past: support vectors, ROCKET and gradient boosting."""
