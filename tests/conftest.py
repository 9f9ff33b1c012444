"""Fixtures for every test: the command line, outside tools and a real photo."""

import json
import os
import shutil
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

import pytest


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def refused(self, *words, status=None):
        """Check for a failure with one line on stderr that holds all these words."""
        assert self.status in ((status,) if status else (1, 2))
        lines = [line for line in self.err.splitlines() if not line.startswith("Compiling")]
        assert len(lines) == 1, self.err
        for word in words:
            assert str(word) in lines[0]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run `lcdemu ...` in this process, with `tmp_path` as the working folder."""
    from lcdemu.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def tool():
    """The path of a program that a test needs. Without it the test skips, which CI forbids."""

    def tool(name):
        return shutil.which(name) or pytest.skip(f"{name} is not installed; .ci/run installs it")

    return tool


@pytest.fixture(scope="session")
def photos():
    """The folder of pictures in scikit-image's wheel."""
    return Path(str(resources.files("skimage") / "data"))


@pytest.fixture(scope="session")
def photo(photos):
    return photos / "astronaut.png"


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).parent.parent


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report
