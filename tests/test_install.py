"""Each way to install ecrec gives a package that does its job away from the source."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest

pytestmark = pytest.mark.install

ROOT = Path(__file__).resolve().parents[1]
NOTICES = ["LICENSE-APACHE", "LICENSE-MIT"] + [
    f"licenses/{name}" for name in ("CRATES.txt", "GPL-3.0.txt", "LGPL-3.0.txt", "NOTICE.md")
]
# These builds prove the packaging, so they are not optimised and share their compiled crates.
ENVIRONMENT = {
    **{
        key: x
        for key, x in os.environ.items()
        if not key.startswith(("PYTHONPATH", "GIT_", "PYO3"))
    },
    "CARGO_TARGET_DIR": str(ROOT / "target" / "install"),
    "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0",
    "CARGO_PROFILE_RELEASE_LTO": "off",
}


def run(*command, cwd, **environment):
    done = subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Home:
    """A virtual environment that holds only what ecrec declares, in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.bin = folder / "venv" / "bin"
        venv.create(folder / "venv", symlinks=True)

    def pip(self, *arguments, **environment):
        pip = [sys.executable, "-m", "pip", "--python", self.bin / "python"]
        run(*pip, *arguments, cwd=self.folder, **environment)

    def install(self, source, *options, **environment):
        """Replaces ecrec, and keeps its dependencies."""
        self.pip("uninstall", "--yes", "ecrec")
        assert not (self.bin / "ecrec").exists()
        self.pip("install", "--no-compile", *options, source, **environment)

    def run(self, program, *arguments):
        return run(self.bin / program, *arguments, cwd=self.folder)

    def extension(self):
        return Path(self.run("python", "-c", "import ecrec; print(ecrec._core.__file__)").strip())

    def check_the_main_job(self):
        assert self.extension().is_relative_to(self.folder)
        answer = json.loads(
            self.run("ecrec", "solve", "congruent", "157", "--no-records", "--json")
        )
        a, b, h = map(Fraction, answer["solution"].values())
        assert (a * b / 2, a * a + b * b) == (157, h * h)
        # A store, a workbook and a Parquet file each need a library of their own.
        table = ["table", "congruent", "3..5", "--store", "work.db", "--progress", "--out"]
        for name in ("table.xlsx", "table.parquet"):
            self.run("ecrec", *table, name)
            self.run("ecrec", "verify", name)
        (self.folder / "work.db").unlink()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return Home(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdist")
    run(sys.executable, "-m", "build", "--sdist", "--outdir", folder, ROOT, cwd=folder)
    # The files of an sdist have a fixed date, so cargo would take an earlier build for fresh.
    run("cargo", "clean", "--release", "--package", "ecrec", cwd=ROOT)
    (path,) = folder.iterdir()
    return path


@pytest.fixture(scope="module")
def wheel(home, sdist, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    home.pip("wheel", "--no-deps", "--no-cache-dir", "--wheel-dir", folder, sdist)
    (path,) = folder.iterdir()
    return path


@pytest.fixture
def repository(tmp_path):
    """A repository of the source as it stands, which need not be committed or even a checkout."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    path = tmp_path / "ecrec.git"
    alone = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    run("git", "init", "--bare", path, cwd=tmp_path, **alone)
    # An unpacked sdist may have no .gitignore.
    (path / "info").mkdir(exist_ok=True)
    (path / "info" / "exclude").write_text("/.*/\n/dist\n/target\n__pycache__\n*.so\n")
    git = ["git", f"--git-dir={path}", f"--work-tree={ROOT}"]
    run(*git, "add", "--all", cwd=ROOT, **alone)
    author = ["-c", "user.name=ecrec", "-c", "user.email="]
    run(*git, *author, "commit", "--message", "The source", cwd=ROOT, **alone)
    return path


def test_the_wheel_runs(home, wheel):
    assert "-cp310-abi3-" in wheel.name
    home.install(wheel)
    home.check_the_main_job()


def test_the_sdist_runs(home, sdist):
    home.install(sdist, "--no-cache-dir")
    home.check_the_main_job()


def test_a_git_repository_runs(home, repository):
    home.install(f"git+{repository.as_uri()}", "--no-cache-dir")
    home.check_the_main_job()


def test_the_wheel_holds_the_whole_package_and_no_more(wheel):
    package = {
        path.relative_to(ROOT / "python").as_posix()
        for path in (ROOT / "python" / "ecrec").rglob("[!.]*")
        if path.is_file() and path.suffix not in (".pyc", ".so")
    }
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert held == package | {"ecrec/_core.abi3.so"}


@pytest.mark.parametrize("name", NOTICES)
def test_both_archives_hold_the_notice(sdist, wheel, name):
    release = sdist.name.removesuffix(".tar.gz")
    text = (ROOT / name).read_bytes()
    with tarfile.open(sdist) as source, zipfile.ZipFile(wheel) as built:
        assert source.extractfile(f"{release}/{name}").read() == text
        assert built.read(f"{release}.dist-info/licenses/{name}") == text


def test_the_notices_are_those_of_the_locked_crates():
    current = run(sys.executable, "scripts/crate_notices.py", cwd=ROOT)
    assert (ROOT / "licenses" / "CRATES.txt").read_text() == current, "run `make notices`"
    crates = json.loads(run("cargo", "metadata", "--locked", "--format-version=1", cwd=ROOT))
    (manifest,) = (x["manifest_path"] for x in crates["packages"] if x["name"] == "gmp-mpfr-sys")
    for library in ("gmp", "mpfr"):
        (source,) = Path(manifest).parent.glob(f"{library}-*-c")
        named = f"{library.upper()} {source.name.split('-')[1]}"
        assert named in (ROOT / "licenses" / "NOTICE.md").read_text()


def path_without(programs, folder):
    """A value for PATH that finds all that the present one does, but for these programs."""
    folder.mkdir()
    for entry in map(Path, os.get_exec_path()):
        for path in entry.glob("*"):
            link = folder / path.name
            if path.name not in programs and not link.is_symlink():
                link.symlink_to(path.absolute())
    return str(folder)


@pytest.mark.slow
def test_a_modified_gmp_is_built_without_m4_and_linked(home, sdist, tmp_path):
    """Follows the steps of licenses/NOTICE.md, with an empty cache."""
    run("tar", "-xzf", sdist, cwd=tmp_path)
    (source,) = tmp_path.iterdir()
    run("cargo", "vendor", "--locked", cwd=source)
    (memory,) = source.glob("vendor/gmp-mpfr-sys/gmp-*-c/memory.c")
    memory.write_text(memory.read_text().replace("GNU MP: ", "A modified GMP: "))
    with (source / "Cargo.toml").open("a") as manifest:
        manifest.write('\n[patch.crates-io]\ngmp-mpfr-sys = { path = "vendor/gmp-mpfr-sys" }\n')
    home.install(
        source,
        PATH=path_without({"m4", "gm4"}, tmp_path / "bin"),
        GMP_MPFR_SYS_CACHE="_",
        CARGO_TARGET_DIR=str(tmp_path / "target"),
    )
    home.check_the_main_job()
    assert b"A modified GMP: " in home.extension().read_bytes()
