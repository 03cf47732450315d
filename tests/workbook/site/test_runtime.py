"""Getting the browser's Python, with stand-ins for npm and for its packages."""

import sys
from hashlib import sha256

import pytest

from asrlab.cli import main
from asrlab.workbook.site.live import runtime

CONTENT = b"a runtime"


@pytest.fixture
def package(monkeypatch, tmp_path):
    one = runtime.PYODIDE._replace(digest=sha256(CONTENT).hexdigest())
    monkeypatch.setattr(runtime, "PACKAGES", (one,))
    monkeypatch.setattr(runtime, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setenv("PATH", str(tmp_path))
    return one


def install_npm(folder, code):
    (folder / "npm").write_text(f"#!{sys.executable}\n{code}")
    (folder / "npm").chmod(0o755)


def refusal(folder, capsys, *options):
    assert main(["export", str(folder / "site"), *options]) == 1
    assert not (folder / "site").exists() and not runtime.is_cached()
    (line,) = capsys.readouterr().err.splitlines()
    return line


def test_without_npm_only_a_live_export_stops(package, tmp_path, capsys):
    assert "Install Node.js" in refusal(tmp_path, capsys, "--live")
    assert "Add --live" in refusal(tmp_path, capsys, "--runtime", str(tmp_path))
    assert main(["export", str(tmp_path / "site"), "--chapters", "06"]) == 0
    assert not (tmp_path / "site" / "asrlab-files" / "python").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="The stand-in for npm is a script.")
def test_a_download_is_checked_and_then_kept(package, tmp_path, capsys):
    install_npm(tmp_path, "raise SystemExit(1)")
    assert "when you are online" in refusal(tmp_path, capsys, "--live")
    install_npm(tmp_path, f"open({package.file!r}, 'wb').write(b'another')")
    assert "wrong digest" in refusal(tmp_path, capsys, "--live")
    install_npm(tmp_path, f"open({package.file!r}, 'wb').write({CONTENT!r})")
    assert runtime.fetch() == {package: CONTENT}
    (tmp_path / "cache" / package.file).write_bytes(b"damaged")
    assert runtime.fetch() == {package: CONTENT}
    (tmp_path / "npm").unlink()
    assert runtime.fetch() == {package: CONTENT}


def test_a_named_folder_is_checked_too(package, tmp_path, capsys):
    options = "--live", "--runtime", str(tmp_path)
    assert f"does not exist. Get it with “{package.command}”" in refusal(tmp_path, capsys, *options)
    (tmp_path / package.file).write_bytes(CONTENT[:-1])
    assert "is damaged" in refusal(tmp_path, capsys, *options)
    (tmp_path / package.file).write_bytes(CONTENT)
    assert runtime.fetch(tmp_path) == {package: CONTENT}
