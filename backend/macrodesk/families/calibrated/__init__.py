"""A model at the values that its file gives, with no priors and no sampling."""
