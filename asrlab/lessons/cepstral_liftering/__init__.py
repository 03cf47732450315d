"""Chapter 03: The cepstrum and MFCCs."""

LISTINGS = {
    "real_cepstrum": ["features.cepstrum:cepstrum_of"],
    "split_cepstrum": ["features.cepstrum:lifter_apart"],
    "mfcc": ["features.cepstrum:cepstra_of_bands", "features.cepstrum:dct_matrix"],
}
