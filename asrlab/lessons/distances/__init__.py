"""Chapter 05: Distances and prototypes."""

LISTINGS = {
    "distance": ["matching.metrics:lp_norm", "matching.metrics:mahalanobis"],
    "kmeans": ["matching.kmeans:assign_and_move"],
}
