"""Saved countries: the roles of stored series, and the models that follow from them."""
