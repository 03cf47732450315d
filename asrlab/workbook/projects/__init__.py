"""The projects: their tasks, the checks of a learner's file, and the trials that end them."""
