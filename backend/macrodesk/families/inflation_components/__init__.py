"""Inflation from food, non-food goods and services, with announced changes of tariffs."""
