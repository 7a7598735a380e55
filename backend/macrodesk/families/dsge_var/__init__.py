"""The DSGE-VAR of Del Negro and Schorfheide (2004): a VAR with a DSGE model for its prior."""
