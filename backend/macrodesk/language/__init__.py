"""Dynare's .mod language: text, syntax tree, expression graph, model."""
