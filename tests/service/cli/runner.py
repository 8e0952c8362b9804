"""Runs the command line in this process, which spares each test an interpreter's start."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

from txkiln.cli.dispatch import run


@dataclass
class Ended:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def txkiln(*words):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = run([str(word) for word in words])
    return Ended(code, out.getvalue(), err.getvalue())
