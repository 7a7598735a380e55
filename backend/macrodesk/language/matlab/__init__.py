"""The MATLAB that model files mix in. Plain arithmetic is worked out; nothing is executed."""
