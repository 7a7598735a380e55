"""The model families, as clients are told of them."""
