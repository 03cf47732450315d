"""Whisper's folders, in the forms that fine-tuning leaves them in, and its download."""

import json
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from asrlab import AsrlabError, audio, corpora
from asrlab.cli import main
from asrlab.recognizer import Whisper
from asrlab.recognizer.whisper import _download as files

END, TIMES = 50257, 50363


def write_tensors(path, tensors, kind="F32"):
    """The safetensors format, written here since its library cannot write bfloat16 from NumPy."""
    header, chunks, size = {}, [], 0
    for name, values in tensors.items():
        if kind == "BF16":
            chunk = ((values.view(np.uint32) + 0x8000) >> 16).astype("<u2").tobytes()
        else:
            chunk = values.astype({"F32": "<f4", "F16": "<f2", "I8": "i1"}[kind]).tobytes()
        header[name] = {"dtype": kind, "shape": values.shape}
        header[name]["data_offsets"] = [size, size + len(chunk)]
        chunks.append(chunk)
        size += len(chunk)
    text = json.dumps(header).encode()
    path.write_bytes(b"".join([len(text).to_bytes(8, "little"), text, *chunks]))


def write_json(folder, **contents):
    for name, content in contents.items():
        (folder / f"{name}.json").write_text(json.dumps(content), "utf-8")


@pytest.fixture
def tiny(whisper):
    """The parts of whisper-tiny. Its `small` weights are a corner of each, and quick to run."""
    settings, vocabulary = (
        json.loads(one.read_bytes()) for one in files.cached("whisper-tiny")[:2]
    )
    special = settings["lang_to_id"] | {"<|endoftext|>": END, "<|notimestamps|>": TIMES}
    added = [{"id": number, "content": text} for text, number in special.items()]
    weights = {f"model.{name}": one for name, one in whisper.network.weights.items()}
    small = {
        name: one[tuple(slice(64 if size in (384, 1536) else None) for size in one.shape)].copy()
        for name, one in weights.items()
        if "layers" not in name or "layers.0" in name
    }
    tokenizer = {"model": {"vocab": vocabulary}, "added_tokens": added}
    texts = {"settings": settings, "vocabulary": vocabulary, "tokenizer": tokenizer}
    return SimpleNamespace(**texts, special=special, weights=weights, small=small)


def short_text(model, **options):
    word = corpora.synthetic_audio("john/six_0").cut(0.1, 0.2)
    return model.transcribe(word, padded=False, **options)


def test_a_fine_tuned_folder_runs(tiny, tmp_path, capsys):
    settings = tiny.settings | {"suppress_tokens": None, "eos_token_id": [END]}
    del settings["alignment_heads"], settings["prev_sot_token_id"]
    write_json(tmp_path, generation_config=settings, tokenizer=tiny.tokenizer)
    write_tensors(tmp_path / "model.safetensors", tiny.weights, "BF16")
    audio.write(path := tmp_path / "a.wav", corpora.synthetic_audio("cori/sentence_0"))
    assert main(["recognize", "--model", str(tmp_path), str(path)]) == 0
    assert capsys.readouterr().out == f"{path}\tshe sells fresh fish at the market\n"


def test_shards_and_a_folder_without_settings_give_the_same_text(tiny, tmp_path):
    write_json(tmp_path, generation_config=tiny.settings, vocab=tiny.vocabulary)
    write_tensors(tmp_path / "model.safetensors", tiny.small)
    expected = short_text(Whisper.load(tmp_path))

    (other := tmp_path / "other").mkdir()
    tiny.small["proj_out.weight"] = tiny.small.pop("model.decoder.embed_tokens.weight")
    shards = {name: f"part-{n % 2}.safetensors" for n, name in enumerate(tiny.small)}
    for shard in set(shards.values()):
        write_tensors(other / shard, {k: v for k, v in tiny.small.items() if shards[k] == shard})
    config = {name: tiny.settings[name] for name in ("suppress_tokens", "begin_suppress_tokens")}
    write_json(other, config=config, vocab=tiny.vocabulary, added_tokens=tiny.special)
    write_json(other, **{"model.safetensors.index": {"weight_map": shards}})
    assert files.is_whisper(other)
    assert short_text(Whisper.load(other)).choices == expected.choices


def test_a_model_of_128_bands_keeps_to_the_language_that_it_was_tuned_for(tiny, tmp_path):
    name = "model.encoder.conv1.weight"
    tiny.small[name] = np.pad(tiny.small[name], ((0, 0), (0, 48), (0, 0)))
    write_tensors(tmp_path / "model.safetensors", tiny.small, "F16")
    write_json(tmp_path, generation_config={"language": "<|hi|>"}, tokenizer=tiny.tokenizer)
    model = Whisper.load(tmp_path)
    assert short_text(model).language == "hi"
    assert short_text(model, language="de").language == "de"


def test_an_english_only_model_is_asked_for_no_language(tiny, tmp_path, monkeypatch):
    vocabulary = {text: n for text, n in tiny.vocabulary.items() if n < END - 1}
    special = {text: n - 1 for text, n in tiny.special.items()}
    write_json(tmp_path, vocab=vocabulary, added_tokens=special)
    write_tensors(tmp_path / "model.safetensors", tiny.small)
    model, fed = Whisper.load(tmp_path), []
    decode = type(model.network).decode

    def noting(network, token, cache):
        fed.append(token)
        return decode(network, token, cache)

    monkeypatch.setattr(type(model.network), "decode", noting)
    assert short_text(model).language == "en"
    assert fed[1:3] == [50257, 50362]  # The prompt of whisper-tiny.en: the start, and no times.
    with pytest.raises(AsrlabError, match=r"give one of: en\."):
        short_text(model, language="de")


def test_a_folder_that_is_not_whole_names_its_fault_and_condemns_nothing(tiny, tmp_path):
    def refused(message):
        with pytest.raises(AsrlabError, match=message) as caught:
            Whisper.load(tmp_path)
        assert "delete" not in str(caught.value).lower()

    weights = tmp_path / "model.safetensors"
    refused("neither tokenizer.json nor vocab.json")
    write_json(tmp_path, vocab=tiny.vocabulary)
    refused("special tokens")
    (tmp_path / "generation_config.json").write_text("{")
    refused("generation_config.json is cut off or damaged")
    write_json(tmp_path, generation_config=tiny.settings)
    refused("has no model.safetensors.*pytorch_model.bin")
    write_tensors(weights, tiny.small, "I8")
    refused("quantized")
    weights.write_bytes(weights.read_bytes()[:-9])
    refused("model.safetensors is cut off or damaged")
    del tiny.small["model.decoder.layer_norm.bias"]
    write_tensors(weights, tiny.small)
    refused("is not a Whisper")
    write_json(tmp_path, config={"model_type": "wav2vec2"})
    refused("of the kind wav2vec2")


def test_another_whisper_of_the_hub_gets_the_way_to_fetch_it(capsys):
    assert main(["recognize", "--model", "openai/whisper-small", "a.wav"]) == 1
    assert "hf download" in capsys.readouterr().err


@pytest.fixture
def hub(tmp_path, monkeypatch):
    state = SimpleNamespace(status=200, is_cut=False, asked=[])

    class Hub(BaseHTTPRequestHandler):
        def do_HEAD(self):
            state.asked.append(self.path)
            self.send_response(state.status)
            self.send_header("X-Repo-Commit", files.REVISIONS["whisper-tiny"])
            self.send_header("ETag", f'"{Path(self.path).stem}"')
            self.send_header("Content-Length", "1000")
            self.end_headers()

        def do_GET(self):
            self.do_HEAD()
            is_cut = state.is_cut and "model" in Path(self.path).name
            self.wfile.write(b"" if is_cut else b"x" * 1000)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("HF_HUB_CACHE", str(tmp_path))
        yield state
        server.shutdown()


def run(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


def failed_download():
    failed = run("-m", "asrlab", "download", "whisper-tiny")
    assert failed.returncode == 1 and "Traceback" not in failed.stderr
    assert "151 MB" in failed.stderr
    return failed.stderr.splitlines()[-1]


@pytest.mark.slow
def test_a_cut_download_gets_a_sentence_and_leaves_nothing_in_its_way(hub, tmp_path):
    hub.is_cut = True
    assert "the connection failed, or was cut" in failed_download()
    loading = run("-c", "from asrlab.recognizer import Whisper; Whisper.load()")
    assert "is not here yet" in loading.stderr
    hub.is_cut = False
    assert run("-m", "asrlab", "download", "openai/whisper-tiny").returncode == 0
    assert [one.stat().st_size for one in tmp_path.glob("*/snapshots/*/*")] == [1000] * 3
    revisions = {Path(path).parent.name for path in hub.asked if "/resolve/" in path}
    assert revisions == {files.REVISIONS["whisper-tiny"]}


@pytest.mark.slow
def test_a_refusal_and_offline_mode_are_named(hub, monkeypatch):
    hub.status = 403
    assert "127.0.0.1 answered with the error 403" in failed_download()
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    assert "HF_HUB_OFFLINE forbids" in failed_download()
