"""Chapter 11: Gaussian mixtures and EM."""

LISTINGS = {
    "fit_mixture": [
        "models.em_loop:run_em",
        "models.mixture:share_out",
        "models.gaussians:full_moments",
    ]
}
