import pytest

from tests.document.helper import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "comparison")
