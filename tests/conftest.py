import os
import warnings

import pytest

import reportgen

# The tests fill the cores themselves. Those of the workers ask for them.
os.environ.setdefault("REPORTGEN_JOBS", "1")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The output folder of a bundled comparison, built once in each test process."""
    out = tmp_path_factory.mktemp("bundled")

    def build(name):
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            return reportgen.build(name, out)

    return build
