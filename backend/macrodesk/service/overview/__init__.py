"""The state of the desk at a glance."""
