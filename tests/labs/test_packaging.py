"""Finding one student's files in whatever a student, a browser or a course system made of them."""

import gzip
import io
import tarfile

import pytest

from grader.archive import ARCHIVE_BYTES, Broken, folder_files
from grader.handin import FILE_BYTES, unpack
from grader.term import find_lab

from .handouts import make_last_handout
from .trees import own_files, put, zipped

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
    make_last_handout(LAB, tree)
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
    "from Windows into WSL": {"bio.c": b"mine", "bio.c:Zone.Identifier": b"[ZoneTransfer]"},
    "bare": {"bio.c": b"mine"},
    "downloaded twice": {"bio (1).c": b"mine"},
    "labelled": {"smith_12345_bio.c": b"mine"},
    "resubmitted": {"smithann_LATE_123_4567_bio-2.c": b"mine"},
    "from Notepad": {"Bio.c.txt": "mine".encode("utf-16")},
}


@pytest.mark.parametrize("shape", FOUND)
def test_only_the_editable_files_are_taken(tmp_path, pristine, shape):
    submission = unpack(LAB, folder_files(written(tmp_path, FOUND[shape])), pristine)
    assert (submission.files, submission.notes) == ({BIO: b"mine\n"}, [])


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


def test_the_starting_files_alone_get_a_remark(tmp_path, pristine):
    start = (pristine / BIO).read_bytes()
    written(tmp_path / "opened", {"bio.c": start.replace(b"\n", b"\r\n") + b"\r\n"})
    submission = unpack(LAB, folder_files(tmp_path / "opened"), pristine)
    assert submission.remarks == ["it holds only the starting files, unchanged"]

    written(tmp_path / "both", {"old/bio.c": start, "new/bio.c": b"mine"})
    submission = unpack(LAB, folder_files(tmp_path / "both"), pristine)
    assert submission.files == {BIO: b"mine\n"}
    assert submission.remarks == ["old/bio.c is as it was handed out, so another copy was graded"]


@pytest.mark.parametrize("name", ["context.s", "ann_context (1).S", "mine.S"])
def test_an_assembly_file_is_found_under_other_names(tmp_path, name):
    lab = find_lab("switch")
    put(own_files(lab, solved=False), tmp_path / "pristine")
    files = folder_files(written(tmp_path / "work", {name: b"mine\r\n"}))
    assert unpack(lab, files, tmp_path / "pristine").files == {"kernel/arch/context.S": b"mine\n"}
