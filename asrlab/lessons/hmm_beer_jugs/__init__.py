"""Chapter 10: Hidden Markov models."""

LISTINGS = {
    "forward": ["models.recursions:forward_loop"],
    "backward": ["models.recursions:backward_loop"],
    "viterbi": ["models.recursions:viterbi_loop", "models.recursions:arcs_taken"],
}
