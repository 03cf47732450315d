"""The corpora that can be downloaded, by name."""

from asrlab.corpora.an4 import ARCHIVE as AN4
from asrlab.corpora.fsdd import ARCHIVE as FSDD

ARCHIVES = {"fsdd": FSDD, "an4": AN4}
