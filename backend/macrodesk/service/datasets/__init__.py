"""Datasets and their immutable vintages."""
