"""The quarterly projection model of an oil exporter, on any country's series."""
