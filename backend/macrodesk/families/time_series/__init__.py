"""What the families that are built to forecast share: a country's data, and their results."""
