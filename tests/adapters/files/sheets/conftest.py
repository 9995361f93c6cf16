from functools import partial

import pytest

from tests.adapters.files.sheets.support import Read


@pytest.fixture
def read(tmp_path):
    return partial(Read, tmp_path)
