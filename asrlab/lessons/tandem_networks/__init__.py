"""Chapter 15: Neural networks."""

LISTINGS = {"fit_network": ["models.network:run", "models.network:gradients"]}
