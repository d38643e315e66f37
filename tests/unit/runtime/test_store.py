from goaround.solving import store

find_root = store.root.__wrapped__


def test_the_variable_names_the_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("GOAROUND_CACHE", str(tmp_path / "code"))
    assert find_root() == tmp_path / "code"


def test_an_unusable_folder_gives_way_to_a_private_one(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("GOAROUND_CACHE", str(tmp_path / "file" / "code"))
    first, second = find_root(), find_root()
    assert first != second
    assert first.stat().st_mode & 0o777 == 0o700


def test_other_source_or_another_install_has_another_folder(tmp_path):
    fingerprint = store._fingerprint.__wrapped__
    here, there = tmp_path / "here", tmp_path / "there"
    for package in (here, there):
        package.mkdir()
        (package / "a.py").write_text("x = 1")
    before = fingerprint(here)
    assert fingerprint(here) == before != fingerprint(there)
    (here / "a.py").write_text("x = 2")
    assert fingerprint(here) != before
