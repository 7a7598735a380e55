"""Vector autoregressions: by least squares, with a Minnesota prior, or with a DSGE prior."""
