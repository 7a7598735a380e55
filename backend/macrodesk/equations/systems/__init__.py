"""Systems of equations: read from text, estimated one by one, and simulated together."""
