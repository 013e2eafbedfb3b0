import json
import subprocess
import sys

import pytest


@pytest.fixture
def command(tmp_path):
    """Runs the package's own `throng` command, and returns what --json prints."""

    def run(*arguments):
        line = [sys.executable, "-m", "throng", *map(str, arguments), "--json"]
        return json.loads(
            subprocess.run(line, cwd=tmp_path, check=True, stdout=subprocess.PIPE).stdout
        )

    return run
