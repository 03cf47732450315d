"""Chapter 08: A template recognizer."""

LISTINGS = {
    "find_endpoints": ["features.endpoints:speech_frames", "features.endpoints:bridged_runs"],
    "TemplateRecognizer.match": ["matching.recognizer:word_scores"],
    "average_templates": ["matching.averaging:average_along_paths"],
}
