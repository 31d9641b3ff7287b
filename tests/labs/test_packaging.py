"""Finding each student's files in whatever a student, a browser or a course system made of them."""

import gzip
import io
import tarfile
import zipfile

import pytest

from grader.archive import ARCHIVE_BYTES, Broken, folder_files
from grader.handin import FILE_BYTES, unpack
from grader.handout import make_handout
from grader.roster import submissions
from grader.term import find_lab

from .trees import zipped

LAB = find_lab("races")
BIO = "kernel/bio/bio.c"
HANDIN = zipped({"handin.json": '{"lab": "races", "student": "Ann"}', BIO: "mine"})


def tarred(name, text=b"", **fields):
    data, member = io.BytesIO(), tarfile.TarInfo(name)
    for field, value in {"size": len(text), **fields}.items():
        setattr(member, field, value)
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(text))
    return data.getvalue()


def written(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    tree = tmp_path_factory.mktemp("pristine") / "tree"
    make_handout(LAB, tree)
    return tree


FOUND = {
    "plain": {"work.zip": HANDIN},
    "finder": {"a.zip": zipped({f"my lab/{BIO}": "mine", "__MACOSX/my lab/._bio.c": "noise"})},
    "windows": {"a.zip": zipped({BIO.replace("/", "\\"): "mine"})},
    "extras": {"a.zip": zipped({BIO: "mine", "Makefile": "", "labs/races/lab.ini": "",
                                "../x": ""})},
    "tar": {"work": tarred(f"./{BIO}", b"mine")},
    "with a report": {"handin-races.zip": HANDIN, "report.pdf": b"%PDF-1.4"},
    "with a .DS_Store": {"handin-races.zip": HANDIN, ".DS_Store": b"\0\0\0\1Bud1"},
    "zip in a zip": {"outer.zip": zipped({"inner.zip": HANDIN})},
    "twice": {"a.zip": HANDIN, "a (1).zip": HANDIN},
    "beside another lab's": {"5.zip": HANDIN,
                             "7.zip": zipped({"handin.json": '{"lab": "fairness"}', BIO: "x"})},
    "bare": {"bio.c": b"mine"},
    "downloaded twice": {"bio (1).c": b"mine"},
    "labelled": {"smith_12345_bio.c": b"mine"},
    "resubmitted": {"smithann_LATE_123_4567_bio-2.c": b"mine"},
    "from Notepad": {"Bio.c.txt": "mine".encode("utf-16")},
}


@pytest.mark.parametrize("shape", FOUND)
def test_only_the_editable_files_are_taken(tmp_path, pristine, shape):
    submission = unpack(LAB, folder_files(written(tmp_path, FOUND[shape])), pristine)
    assert (submission.files, submission.notes) == ({BIO: b"mine"}, [])


BROKEN = {
    "is empty": b"",
    "cannot be read": zipped({BIO: "x" * 999})[:-30],
    "cannot be read as a zip or tar": b"%PDF-1.4 my essay",
    "holds none of": zipped({f"../{BIO}": "x", "answers.md": "x"}),
    "2 different copies": zipped({f"a/{BIO}": "x", f"b/{BIO}": "y"}),
    "not a plain file": tarred(BIO, type=tarfile.SYMTYPE, linkname="pool.c"),
    "not plain text": zipped({BIO: "{\\rtf1 mine}"}),
    "bio.c is larger": zipped({BIO: bytes(FILE_BYTES + 1)}),
    "unpacked archive is larger": gzip.compress(bytes(ARCHIVE_BYTES + 1), 1),
    "too many inside": zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped(
        {"d.zip": HANDIN})})})}),
    "for the lab getblk": zipped({"handin.json": '{"lab": "getblk"}', BIO: "x"}),
}


@pytest.mark.parametrize("words", BROKEN)
def test_a_broken_archive_has_its_reason(tmp_path, pristine, words):
    with pytest.raises(Broken, match=words):
        unpack(LAB, folder_files(written(tmp_path, {"work.zip": BROKEN[words]})), pristine)


def work(name):
    return zipped({BIO: name})


CLASSES = {
    "canvas": {"annlee_101_90001_handin-races.zip": work("ann"),
               "annlee_101_90002_report.pdf": b"%PDF", "bowu_LATE_102_90003_bio-1.c": b"bo"},
    "moodle": {"Ann Lee_501_assignsubmission_file_/handin-races.zip": work("ann"),
               "Ann Lee_501_assignsubmission_onlinetext_/onlinetext.html": b"<html>",
               "Bo Wu_502_assignsubmission_file_bio.c": b"bo"},
    "by hand": {"ann/handin-races.zip": work("ann"), "ann/.DS_Store": b"\0", ".DS_Store": b"\0",
                "bo_12345_bio.c": b"bo"},
}


def works(handins, pristine):
    return [unpack(LAB, files, pristine).files[BIO]
            for files in submissions(LAB, handins, []).values()]


@pytest.mark.parametrize("system", CLASSES)
def test_a_class_is_read_as_its_download_or_unpacked(tmp_path, pristine, system):
    written(tmp_path / "unpacked", CLASSES[system])
    written(tmp_path / "packed", {"submissions.zip": zipped(CLASSES[system])})
    for handins in ("unpacked", "packed", "packed/submissions.zip"):
        assert works(tmp_path / handins, pristine) == [b"ann", b"bo"]


def test_github_classroom_gives_whole_trees(tmp_path, pristine):
    tree = {str(path.relative_to(pristine)): path.read_bytes()
            for path in pristine.rglob("*") if path.is_file()}
    for student in ("ann", "bo"):
        written(tmp_path / "lab5-submissions" / f"lab5-{student}", {
            **tree, BIO: student.encode(), ".git/HEAD": b"x", "build/handin-races.zip": HANDIN})
    with zipfile.ZipFile(tmp_path / "lab5-submissions/lab5-cy-main.zip", "w") as archive:
        for name, data in {**tree, BIO: b"cy"}.items():
            archive.writestr(f"lab5-cy-main/{name}", data)
    assert works(tmp_path, pristine) == [b"ann", b"bo", b"cy"]
