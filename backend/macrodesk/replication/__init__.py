"""Repeating the exercises of the papers behind the shipped models."""
