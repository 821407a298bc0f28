"""Creating, opening, recovering and unlocking an account."""
