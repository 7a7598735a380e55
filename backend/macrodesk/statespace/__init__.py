"""What every linear model shares: filter, smoother, responses and conditioning."""
