import math
import os
from unittest.mock import patch

import pytest

from asrlab import corpora
from asrlab._support import jit
from asrlab.corpora.an4 import ARCHIVE as AN4
from asrlab.corpora.fsdd import ARCHIVE as FSDD
from asrlab.matching import TemplateRecognizer
from asrlab.recognizer import Whisper
from asrlab.recognizer.whisper import _download as files


def lacking(reason):
    """Something that a test needs is not here: a skip on a laptop, and a failure in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def require_corpus(archive):
    if not archive.is_present():
        lacking(f"{archive.name} is not downloaded, and ASRLAB_DATA does not hold it")


@pytest.fixture(autouse=True)
def own_environment():
    with patch.dict(os.environ):  # The commands set variables for their kernels.
        yield


@pytest.fixture(scope="session")
def fsdd():
    require_corpus(FSDD)
    return {utterance.name: utterance for utterance in corpora.fsdd()}


@pytest.fixture(scope="session")
def an4():
    require_corpus(AN4)
    return corpora.an4()


@pytest.fixture(scope="session")
def whisper():
    if not files.cached("whisper-tiny"):
        lacking("Whisper's weights are not here: run asrlab download whisper-tiny")
    return Whisper.load()


@pytest.fixture(params=["plain", "compiled"])
def both_ways(request, monkeypatch):
    monkeypatch.setattr(jit, "PLAIN_BUDGET", math.inf if request.param == "plain" else -1)


@pytest.fixture(scope="session")
def john():
    """A recognizer of the digits of one synthetic voice."""
    recognizer = TemplateRecognizer()
    for utterance in corpora.synthetic("word", speaker="john"):
        if utterance.take >= 5:
            recognizer.enroll(utterance.text, utterance.read())
    return recognizer
