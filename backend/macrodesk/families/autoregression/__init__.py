"""The VAR, the BVAR, and the benchmarks that forecast each series from its own past."""
