"""From an estimated model to results in natural units."""
