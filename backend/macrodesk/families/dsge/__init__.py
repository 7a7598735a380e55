"""DSGE models in Dynare's language, estimated by sampling their posterior."""
