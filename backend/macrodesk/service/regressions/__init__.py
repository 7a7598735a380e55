"""Single equations, estimated at once. Nothing is stored."""
