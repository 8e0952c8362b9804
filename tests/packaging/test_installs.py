"""Installs txkiln as a user would, and runs the main job from another folder.

The new environment borrows this one's dependencies. With TXKILN_FRESH_INSTALL=1, pip fetches them instead.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from tests.support.outside_data import REPOSITORY
from tests.support.sample_contracts import BALANCE, BANK
from tests.support.servers import READY, clean_environment

IS_FRESH = bool(os.environ.get("TXKILN_FRESH_INSTALL"))
PACKAGES = ("service/txkiln", "vm/txkiln_vm", "storage/txkiln_storage", "migrations/txkiln_migrations")


def run(*words, **options):
    ended = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    isolation = [] if IS_FRESH else ["--no-isolation"]
    run(sys.executable, "-m", "build", "--wheel", *isolation, "--outdir", folder, REPOSITORY)
    return next(folder.glob("*.whl"))


def install(requirement, folder):
    """Gives the `txkiln` command of a new environment."""
    venv.create(folder, symlinks=True)
    options = []
    if not IS_FRESH:  # a folder named in a .pth file is searched, but its own .pth files are not read
        [packages] = folder.glob("lib/*/site-packages")
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        options = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", "--no-compile"]
    run(sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", *options, requirement)
    found = run(folder / "bin/python", "-c", "import txkiln; print(txkiln.__file__)", cwd=folder)
    assert Path(found).is_relative_to(folder)
    return folder / "bin/txkiln"


@contextmanager
def serving(command, folder):
    words = [
        command,
        "serve",
        "--dev",
        "--db",
        "ledger.db",
        "--listen",
        "127.0.0.1:0",
        "--http",
        "127.0.0.1:0",
    ]
    with subprocess.Popen(
        words, cwd=folder, env=clean_environment(), stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield READY.fullmatch(server.stdout.readline()).groups()
        finally:
            server.terminate()


def run_the_main_job(command, folder):
    shutil.copytree(BANK, folder / "bank")

    def txkiln(*words):
        return json.loads(
            run(command, *words, "--json", "--server", grpc, cwd=folder, env=clean_environment())
        )

    with serving(command, folder) as (grpc, _):
        txkiln("publish", "bank", "--with-deps")
        opened = txkiln("run", "0xbe::bank::open", 100, "--sender", "0xa")
    with serving(command, folder) as (grpc, http):
        assert txkiln("resource", "0xa", BALANCE)["value"] == {"amount": "100"}
        assert "0xbe::bank::open" in httpx.get(f"http://{http}/tx/{opened['version']}", trust_env=False).text


def test_the_wheel_holds_every_file_of_the_four_packages_and_nothing_else(wheel):
    expected = {
        path.relative_to((REPOSITORY / package).parent).as_posix()
        for package in PACKAGES
        for path in (REPOSITORY / package).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }

    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


def test_the_wheel_runs_the_main_job(wheel, tmp_path):
    run_the_main_job(install(wheel, tmp_path / "environment"), tmp_path / "work")


@pytest.mark.skipif(not (shutil.which("git") and (REPOSITORY / ".git").exists()), reason="not a git checkout")
def test_an_install_from_the_git_url_runs_the_main_job(tmp_path):
    run_the_main_job(install(f"git+{REPOSITORY.as_uri()}", tmp_path / "environment"), tmp_path / "work")
