"""Adding and correcting entries."""
