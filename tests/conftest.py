import warnings

import pytest

import reportgen


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The output folder of a bundled comparison, built once in each test process."""
    out = tmp_path_factory.mktemp("bundled")

    def build(name):
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            return reportgen.build(name, out)

    return build
