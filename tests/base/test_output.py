import pytest

from lcdemu.base.output import whole_file, whole_folder


def interrupted(writing, name=""):
    with writing as draft:
        (draft / name).write_text("half")
        raise KeyboardInterrupt


def test_an_interrupted_file_leaves_the_old_one_and_no_new_folder(tmp_path):
    (tmp_path / "a").write_text("old")
    for path in (tmp_path / "a", tmp_path / "new" / "b"):
        with pytest.raises(KeyboardInterrupt):
            interrupted(whole_file(path))
    with pytest.raises(KeyboardInterrupt):
        interrupted(whole_folder(tmp_path / "new"), "c")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_a_folder_keeps_the_users_other_files(tmp_path):
    (tmp_path / "mine").write_text("mine")
    (tmp_path / "index").write_text("old")
    with whole_folder(tmp_path, index="index") as draft:
        (draft / "index").write_text("new")
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"mine": "mine", "index": "new"}
