"""What is learned on top of the filter, from a population and from the person."""
