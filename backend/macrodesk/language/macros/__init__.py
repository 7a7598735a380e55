"""Dynare's macro processor: text in, text out, within fixed limits."""
