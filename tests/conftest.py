import warnings

import pytest

import reportgen


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """The tests, and the processes that they start, neither read nor write the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The output folder of a bundled comparison, built once in each test process."""
    out = tmp_path_factory.mktemp("bundled")

    def build(name):
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            return reportgen.build(name, out)

    return build
