"""Back-off arcs and the second pass, forced on a small model, against its plain search."""

import pytest

from asrlab import corpora
from asrlab.decoding import word_networks
from asrlab.recognizer import Recognizer, search


@pytest.mark.parametrize("name", ["john/string_5", "cori/string_3"])
def test_a_large_vocabularys_search_hears_the_same_and_keeps_its_alternatives(name, monkeypatch):
    sound, small = corpora.synthetic_audio(name), Recognizer.load("an4")
    expected = small.recognize(sound, alternatives=3)
    monkeypatch.setattr(word_networks, "MOST_ARCS", 5000)
    monkeypatch.setattr(search, "MOST_STATES_WITH_HISTORY", 0)
    large = Recognizer.load("an4")
    assert len(large.model.network.arcs) < len(small.model.network.arcs) / 2
    found = large.recognize(sound, alternatives=3)
    assert [one[:3] for one in found.times] == [one[:3] for one in expected.times]
    assert found.alternatives[0] == (expected.words, pytest.approx(expected.alternatives[0].score))
    assert found.alternatives[1].words == expected.alternatives[1].words
