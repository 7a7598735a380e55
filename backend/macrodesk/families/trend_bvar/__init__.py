"""A BVAR in growth rates about slowly moving means, with stochastic volatility and fat tails."""
