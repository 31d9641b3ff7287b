"""Making all the handouts of a course, and looking in them for its answers."""

import os
from collections import Counter, namedtuple
from functools import cache
from unittest import mock

from grader.handout import make_handout
from grader.term import labs_in_tree

from .trees import own_files

TELLING_LETTERS = 24  # a shorter line, such as `return bp;`, tells nothing
LINES_IN_A_TEST = 3  # a lab's tests look at the same structures as its solution, in the same words

# `texts` has each file of the tree, on one line.
Handout = namedtuple("Handout", "tree texts")


@cache  # most files are the same in every handout
def on_one_line(data):
    return " ".join(data.decode(errors="replace").split())


def alone(lab):
    """A context in which the course ends with the lab's tree, so that nothing need be hidden."""
    course = ",".join(other.name for other in labs_in_tree(lab))
    return mock.patch.dict(os.environ, FUGUE_COURSE=course)


def make_last_handout(lab, tree):
    with alone(lab):
        make_handout(lab, tree)


def make_handouts(labs, folder):
    """By the name of each lab, in the order of the course."""
    found = {}
    for lab in labs:
        tree = folder / lab.name
        make_handout(lab, tree)
        files = [path for path in tree.rglob("*") if path.is_file()]
        found[lab.name] = Handout(tree, {str(path)[len(f"{tree}/"):]: on_one_line(path.read_bytes())
                                         for path in files})
    return found


def telling_lines(lab, handouts):
    """A line of the solution that the lab's own starting kernel has too is only an idiom."""
    idioms = " ".join(text for name, text in handouts[lab.name].texts.items()
                      if name.startswith("kernel/") or name in lab.editable)
    lines = {" ".join(line.split()) for text in own_files(lab, solved=True).values()
             for line in text.splitlines()}
    return [line for line in lines if len(line) >= TELLING_LETTERS and line not in idioms]


def places_with_answer(lab, handouts):
    """Each handout, up to the lab's own, and file that has a line of its solution."""
    first_places = {}
    for name, handout in handouts.items():
        for path, text in handout.texts.items():
            first_places.setdefault(text, (name, path))
        if name == lab.name:
            break
    everything = "\n".join(first_places)
    found = [line for line in telling_lines(lab, handouts) if line in everything]
    places = [(*place, line) for line in found for text, place in first_places.items()
              if line in text]
    counts = Counter((name, path) for name, path, _ in places)
    return [(name, path, line) for name, path, line in places
            if not path.startswith("labs/") or counts[name, path] > LINES_IN_A_TEST]
