import json
from typing import NamedTuple

import pytest

from smolap.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """The output on one line, with single blanks, so that a test does not depend on the wrapping."""
        return " ".join(self.out.split())


@pytest.fixture
def smolap(capsys, tmp_path, monkeypatch):
    """`smolap("solve", "plants-normal")` runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
