import os
import stat
from pathlib import Path

import pytest

from reportgen.folders import remove_tree

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With a file that is read-only and, as on Windows, cannot be deleted while it is: not even by root."""
    unlink = os.unlink

    def as_on_windows(path, *, dir_fd=None):
        if not os.lstat(path, dir_fd=dir_fd).st_mode & stat.S_IWUSR:
            raise PermissionError(13, "Access is denied", path)
        unlink(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", as_on_windows)
    inner = tmp_path / "work/inner"
    inner.mkdir(parents=True)
    (inner / "report.pdf").touch(0o444)
    return inner.parent


def link(path: Path, target: Path):
    try:
        path.symlink_to(target, target_is_directory=target.is_dir())
    except OSError:
        pytest.skip("needs symbolic links")


def test_a_missing_folder_is_no_error(tmp_path):
    remove_tree(tmp_path / "missing")


def test_read_only_files_and_folders_are_removed(folder):
    for path in (folder / "inner", folder):
        path.chmod(0o555)
    remove_tree(folder)
    assert not folder.exists()


def test_the_targets_of_links_stay_as_they_are(folder, tmp_path):
    targets = (tmp_path / "kept", tmp_path / "kept/data.csv")
    targets[0].mkdir()
    targets[1].touch(0o444)
    targets[0].chmod(0o555)
    modes = [path.stat().st_mode for path in targets]
    for target in targets:
        link(folder / "inner" / target.name, target)
    (folder / "inner").chmod(0o555)
    remove_tree(folder)
    assert not folder.exists()
    assert [path.stat().st_mode for path in targets] == modes


def test_a_link_in_place_of_the_folder_is_refused(folder, tmp_path):
    link(tmp_path / "link", folder)
    with pytest.raises(OSError, match="link"):
        remove_tree(tmp_path / "link")
    assert (folder / "inner/report.pdf").exists()
