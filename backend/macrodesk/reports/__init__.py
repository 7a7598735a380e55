"""Results as the sections of a report, and the folder that holds it."""
