"""Single equations with their tests, and systems of equations."""
