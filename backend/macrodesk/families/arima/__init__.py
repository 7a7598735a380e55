"""A seasonal ARIMA for each of GDP and consumer prices."""
