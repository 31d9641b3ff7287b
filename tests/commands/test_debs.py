"""Fetching Debian's packages, with the real apt, from a small signed archive in a folder."""

import hashlib
import shutil
import sys

import pytest

from harness import ROOT, host

sys.path.insert(0, str(ROOT / "scripts"))
from launcher import debs  # noqa: E402
from launcher.status import Failure  # noqa: E402

pytestmark = pytest.mark.skipif(not shutil.which("apt-get"), reason="this system has no apt")

PACKAGES = {"editor": "Depends: libtext\nRecommends: manual\n", "pager": "Depends: libtext\n",
            "libtext": "", "manual": "", "broken": "Depends: absent\n"}


def build_package(folder, name, relations):
    """Returns the .deb file and its control text."""
    control = (f"Package: {name}\nVersion: 1:2.0\nArchitecture: riscv64\n{relations}"
               "Maintainer: nobody\nDescription: a sample\n")
    (folder / name / "DEBIAN").mkdir(parents=True)
    (folder / name / "DEBIAN").chmod(0o755)
    (folder / name / "DEBIAN" / "control").write_text(control)
    (folder / name / f"{name}.txt").write_text(name)
    host("dpkg-deb", "-Zgzip", "--build", folder / name, folder / f"{name}.deb")
    return folder / f"{name}.deb", control


@pytest.fixture(scope="module")
def signed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    index = ""
    for name, relations in PACKAGES.items():
        file, control = build_package(folder, name, relations)
        index += (f"{control}Filename: {file.name}\nSize: {file.stat().st_size}\n"
                  f"SHA256: {hashlib.sha256(file.read_bytes()).hexdigest()}\n\n")
    suite = folder / "dists" / "sample"
    (suite / "main" / "binary-riscv64").mkdir(parents=True)
    (suite / "main" / "binary-riscv64" / "Packages").write_text(index)
    release = ("Codename: sample\nDate: Sat, 01 Jan 2022 00:00:00 UTC\nArchitectures: riscv64\n"
               f"Components: main\nSHA256:\n {hashlib.sha256(index.encode()).hexdigest()} "
               f"{len(index)} main/binary-riscv64/Packages\n")
    home = {"GNUPGHOME": str(tmp_path_factory.mktemp("keys"))}
    try:
        host("gpg", "--batch", "--passphrase", "", "--quick-gen-key", "sample", "ed25519", env=home)
        host("gpg", "--clearsign", "-o", suite / "InRelease", input=release.encode(), env=home)
        host("gpg", "--export", "-o", folder / "keys.gpg", env=home)
    finally:
        host("gpgconf", "--kill", "gpg-agent", env=home)
    return folder


@pytest.fixture
def mirror(signed, tmp_path, monkeypatch):
    copy = shutil.copytree(signed, tmp_path / "my mirror")
    monkeypatch.setenv("DEBIAN_MIRROR", f"file:{copy}")
    monkeypatch.setattr(debs, "KEYRING", signed / "keys.gpg")
    monkeypatch.setattr(debs, "CACHE", tmp_path / "my cache")
    return copy


def fetch(*packages, **options):
    return debs.Archive("sample", "riscv64").fetch(list(packages), **options)


def names(files):
    return sorted(file.name.partition("_")[0] for file in files)


def test_each_request_gets_just_what_it_needs_and_then_works_offline(mirror, tmp_path):
    assert names(fetch("editor")) == ["editor", "libtext"]
    assert names(fetch("pager")) == ["libtext", "pager"]
    shutil.rmtree(mirror)
    debs.unpack(fetch("editor"), tmp_path / "root")
    assert sorted(path.read_text() for path in (tmp_path / "root").iterdir()) == [
        "editor", "libtext"]
    with pytest.raises(Failure):
        fetch("editor", renew=True)


def test_file_lost_from_the_cache_is_fetched_again(mirror):
    fetch("editor")[0].unlink()
    assert all(file.exists() for file in fetch("editor"))


def test_own_package_gets_its_dependencies(mirror, tmp_path):
    file, _ = build_package(tmp_path / "it's 100% mine", "own", "Depends: pager\n")
    assert names(fetch(str(file))) == ["libtext", "own.deb", "pager"]


@pytest.mark.parametrize("package, said", [
    ("edtior", "edtior"), ("edit.r", "edit.r"), ("broken", "absent"), ("--help", "neither"),
    ("editor-", "neither"), ("none.deb", "none.deb is missing"),
])
def test_bad_package_gets_one_line(mirror, package, said):
    with pytest.raises(Failure, match=said) as caught:
        fetch(package)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("file, old, new", [
    ("dists/sample/InRelease", b"2022", b"2023"),
    ("dists/sample/main/binary-riscv64/Packages", b"nobody", b"Nobody"),
    ("libtext.deb", b"2.0\n", b"2.1\n"),
])
def test_what_was_changed_after_signing_is_refused(mirror, file, old, new):
    assert old in (mirror / file).read_bytes()
    (mirror / file).write_bytes((mirror / file).read_bytes().replace(old, new))
    with pytest.raises(Failure, match="(?i)not signed|signature|hash sum"):
        fetch("editor")
