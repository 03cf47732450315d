"""Chapter 12: Training an HMM."""

LISTINGS = {
    "baum_welch": ["models.recursions:count_all_paths"],
    "viterbi_training": ["models.recursions:count_best_path"],
}
