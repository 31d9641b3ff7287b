"""Work that was written for an earlier release."""

import json
import re
import zipfile
from pathlib import Path

import pytest

from grader import handin, trespass
from grader.archive import archive_files
from grader.edits import apply_edits, read_edits
from grader.gaps import is_begun
from grader.labfile import read_lab
from grader.old_names import RELEASE, is_old_start, table_of
from grader.term import all_labs, find_lab
from grader.translate import lost_names, recognise, translated
from harness import ROOT, host

from .handouts import make_last_handout
from .trees import own_files, zipped

FILE = "kernel/core/mine.c"
POLICY = "kernel/fs/inode/readahead.c"
FIXTURES = Path(__file__).parent / "release-2"  # right answers, as its `make handin` packed them
LAST = table_of(RELEASE - 1)


def today(text, path=FILE):
    return translated({path: text.encode()}, 2)[path].decode()


def assert_compiles(tree, files):
    handin.Submission("", files).lay_over(tree)
    host("make", "-s", *(f"build/labs/{name[:-2]}.s" for name in files if name.endswith(".c")),
         cwd=tree)


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    folder = tmp_path_factory.mktemp("old") / "tree"
    make_last_handout(find_lab("mirror"), folder)
    return folder


@pytest.mark.parametrize("archive", sorted(FIXTURES.glob("*.zip")), ids=lambda path: path.stem)
def test_a_hand_in_from_release_2_compiles_and_keeps_its_lines(tmp_path, archive):
    lab = find_lab(archive.stem.removeprefix("handin-"))
    make_last_handout(lab, tmp_path)
    files = handin.unpack(lab, archive_files("it", archive.read_bytes()), tmp_path).files
    assert recognise(files, tmp_path, compiles=lambda: False) <= 2
    new = translated(files, 2)
    assert all(new[name].count(b"\n") == files[name].count(b"\n") for name in files)
    assert_compiles(tmp_path, new)


def test_every_old_header_can_be_included(tree):
    """But for those of other labs, and virtio.h, whose struct descriptor is not the files' one."""
    given = {path.name for path in ROOT.glob("labs/*/given/kernel/*/*.h")}
    given |= {"census.h", "virtio.h"}
    text = "".join(f'#include "{name}"\n' for name in LAST.headers if Path(name).name not in given)
    assert_compiles(tree, translated({FILE: text.encode()}, 2))


def test_the_newest_table_leads_to_names_that_the_kernel_has():
    headers = [*ROOT.glob("kernel/**/*.h"), *ROOT.glob("labs/*/given/kernel/**/*.h")]
    words = {word for path in headers for word in re.findall(r"\w+", path.read_text())}
    members = [new.removesuffix("()") for tags in LAST.members.values() for new in tags.values()]
    assert {*LAST.names.values(), *LAST.tags.values(), *members} - words == set()


def test_an_old_header_gives_what_it_gave_and_own_names_give_way(tree):
    assert_compiles(tree, translated({FILE: b'''#include "proc/proc.h"
        #include "clock.h"
        #include "core/sched.h"
        #include "fs/alloc.h"
        enum heat { HOT, COLD };
        struct waiter { int wait; struct list free; };
        static int wait, clock;
        static void free(struct waiter *w) { w->wait = wait + clock + COLD; }
        void use(struct waiter *w, struct volume *volume) {
            free(w);
            free_zones(volume, offsetof(struct waiter, free), 1);
            sched_set_nice(this_task()->blocks_read);
            clock_sleep_until(1);
            signal_kill(this_task()->pid, 9);
            proc_exit(0);
        }
        '''}, 2))


@pytest.mark.parametrize("old, new", [
    ("struct extent a, *b; a.block + b->zone", "struct extent a, *b; a.file_block + b->disk_block"),
    ("struct extent e = {.block = bp->block};", "struct extent e = {.file_block = bp->block};"),
    ("f(&(struct extent){1, .zone = 2});", "f(&(struct extent){1, .disk_block = 2});"),
    ("struct extent e[] = {{.zone = 1}}; e[0].zone",
     "struct extent e[] = {{.disk_block = 1}}; e[0].disk_block"),
    ("ip->extent.zone + ip->disk.zone[0]", "ip->last_extent.disk_block + ip->disk.zone[0]"),
    ("typedef struct extent run; run r; (&r)->zone",
     "typedef struct extent run; run r; (&r)->disk_block"),
    ("struct my { struct extent e; int zone; } m; m.e.zone + m.zone",
     "struct my { struct extent e; int zone; } m; m.e.disk_block + m.zone"),
    ("void f(struct extent *p) { p->block; } void g(struct buf *p) { p->block; }",
     "void f(struct extent *p) { p->file_block; } void g(struct buf *p) { p->block; }"),
    ("journal_of(d)->log.seal; struct journal *j; j->group; int group;",
     "journal_of(d)->log.record; struct journal *j; j->transaction; int group;"),
    ("x = (long)this_task()\n->blocks_read;", "x = (long)bio_reads_started()\n;"),
    ("struct slot { int seal; } *s; s->seal; // page_take", None),
    ('struct my { int blocks_read; } m; m.blocks_read; "page_take"', None),
    ("static int table_find(int level) { return level; }", None),
])
def test_a_member_is_renamed_only_in_its_own_struct(old, new):
    assert today(old) == (new or old)


@pytest.mark.parametrize("lab", all_labs(), ids=lambda lab: lab.name)
def test_work_for_this_release_is_recognised(tmp_path, lab):
    handin.Submission("", {name: text.encode() for name, text
                           in own_files(lab, solved=False).items()}).lay_over(tmp_path)
    files = {name: text.encode() for name, text in own_files(lab, solved=True).items()}
    assert recognise(files, tmp_path, compiles=lambda: True) == RELEASE


def test_a_hand_in_says_which_release_made_it(tree, tmp_path):
    lab, out = find_lab("mirror"), tmp_path / "handin.zip"
    handin.pack(lab, tree, "", out)
    assert json.loads(zipfile.ZipFile(out).read("handin.json"))["release"] == RELEASE
    assert handin.unpack(lab, archive_files("it", out.read_bytes()), tree).release == RELEASE


def test_a_function_with_no_successor_is_named():
    assert lost_names({FILE: b"void f(void) { sched_resume(0); }"}, 2) == ["sched_resume"]


def test_an_old_stub_is_not_taken_for_a_lab_that_is_begun(tmp_path):
    make_last_handout(find_lab("bread"), tmp_path)
    bio = tmp_path / "kernel/bio/bio.c"
    bio.write_text(re.sub(r"\bahead\b", "next", bio.read_text()))
    assert not is_begun("readahead", tmp_path)


def test_an_old_tree_is_graded_by_the_file_in_its_old_place(tmp_path):
    lab = find_lab("readahead")
    make_last_handout(lab, tmp_path)
    archive = zipped({"Makefile": "", "kernel/fs/readahead.c": "mine", "old/readahead.c": "first"})
    assert handin.unpack(lab, archive_files("it", archive), tmp_path).files[POLICY] == b"mine\n"


def test_one_labs_old_starting_file_may_be_anothers_answer():
    with zipfile.ZipFile(FIXTURES / "handin-readahead.zip") as archive:
        book = archive.read("kernel/bio/bio.c")
    assert is_old_start("replacement", book) and not is_old_start("getblk", book)


def test_a_private_lab_may_name_what_has_moved(tmp_path, capsys):
    (tmp_path / "lab.ini").write_text("[lab]\nnumber = 20\ntitle = T\neditable = kernel/fs/"
                                      "readahead.c\n[one]\ntitle = T\nmarks = 1\nguest = true\n")
    assert read_lab(tmp_path / "lab.ini").editable[0] == POLICY
    (tmp_path / "start.edits").write_text("@@ change kernel/fs/readahead.c page_take\n-x\n+y\n")
    handin.Submission("", {POLICY: b"void *page_alloc(void) {\nx\n}\n"}).lay_over(tmp_path)
    apply_edits(read_edits(tmp_path / "start.edits"), tmp_path)
    assert (tmp_path / POLICY).read_text() == "void *page_alloc(void) {\ny\n}\n"
    assert f"is now {POLICY}, page_take is now page_alloc" in capsys.readouterr().err


def test_the_hosts_exit_does_not_pass_for_the_kernels(tree):
    (tree / "kernel/dev/mirror.c").write_text("void exit(int);\nvoid f(void) { exit(0); }\n")
    host("make", "-s", "build/sim/plain/kernel/dev/mirror.o", cwd=tree)
    assert "uses exit" in trespass.find(find_lab("mirror"), tree)
