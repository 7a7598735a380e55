"""Carries out the commands of a model file."""
