"""Where readers put what they find, and how it becomes one ordered log."""
