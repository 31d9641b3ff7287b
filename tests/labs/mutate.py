"""Mechanical mutants of C that is laid out as clang-format leaves it, with braces always.

A mutant's name says what was done, so it stays the same when the lines round it change.
"""

import re
from collections import Counter, namedtuple

FUNCTION = re.compile(r"^(?P<head>\w[^;{}=/#]*?\b(?P<name>\w+)\((?!\()[^;{}]*\) \{\n)"
                      r"(?P<body>(?:.*\n)*?)\}\n", re.MULTILINE)
ENDS_LINE = re.compile(r"(;|\) \{|\b(else|do) \{|^\}|^(case|default)\b.*:)$")
DECLARATION = re.compile(r"(?!return\b|goto\b)(?:\w+ )+\**(\w+)(?:\[.*\])?(?: =|;)")
CONDITION = re.compile(r"\b(?:if|while) \(")
NOT_CALLS = {"if", "while", "for", "switch", "sizeof", "return", "container_of", "list_for_each",
             "min", "max"}

# A statement, the head of a block or its end. `text` has no comment, and is on one line.
Line = namedtuple("Line", "start end indent text")


def lines_of(body):
    lines, start, code = [], 0, []
    for physical in re.finditer(r".*\n", body):
        text = re.sub(r'("(?:\\.|[^"\\])*")|//.*', r"\1", physical[0]).strip()
        start = start if code else physical.start()
        code += [text] if text else []
        if code and ENDS_LINE.search(" ".join(code)):
            lines.append(Line(start, physical.end(), len(re.match(" *", body[start:])[0]),
                              " ".join(code)))
            code = []
    return lines


def closing(text, opening):
    """Just past the parenthesis that matches the one at `opening`."""
    depth = 0
    for at in range(opening, len(text)):
        depth += {"(": 1, ")": -1}.get(text[at], 0)
        if depth == 0:
            return at + 1
    return len(text)


def dropped(line, function):
    is_result = line.text.startswith("return ") and line.indent == 4
    if line.text.endswith(";") and line.text[0] != "}" and not is_result \
            and not DECLARATION.match(line.text):
        yield f"drop {line.text}", ";"


def negated(line, function):
    text = line.text
    spans = [(head.end(), closing(text, head.end() - 1) - 1) for head in CONDITION.finditer(text)]
    spans += [match.span(1) for match in re.finditer(r"(?:^return|[^=!<>]=) ([^?]*) \? ", text)]
    spans += [match.span(1) for match in re.finditer(r"^for \([^;]*; ([^;]+);", text)]
    for start, end in spans:
        yield f"negate {text[start:end]}", f"{text[:start]}!({text[start:end]}){text[end:]}"


def ignored(line, function):
    """The call is made, and is taken to have given what success gives: true, or else zero."""
    text = line.text
    for match in re.finditer(r"(?<![\w>.])(\w+)\(", text):
        start, end = match.start(), closing(text, match.end() - 1)
        if match[1] not in NOT_CALLS and start > 0:
            call = text[start:end]
            truth = text[start - 1] == "!" or text.startswith("bool ") or \
                (text.startswith("return ") and re.match(r"(static )?bool ", function["head"]))
            yield f"ignore {call}", \
                f"{text[:start]}({call}, (__typeof__({call})){int(bool(truth))}){text[end:]}"


def extent(lines, first):
    """The index of the last line of the statement that begins at `first`."""
    last = first
    while lines[last].text.endswith("{"):
        last = next(i for i in range(last + 1, len(lines))
                    if lines[i].indent == lines[first].indent and lines[i].text[0] == "}")
    return last


def swapped(body, lines):
    """A jump stays last, and a declaration moves only if it looks at something."""
    for i, first in enumerate(lines):
        j = extent(lines, i) + 1
        if j == len(lines) or lines[j].indent != first.indent:
            continue
        second, end = lines[j], lines[extent(lines, j)].end
        declared = DECLARATION.match(first.text)
        if any(re.match(r"\}|(return|continue|break|case|default)\b", line.text)
               or (DECLARATION.match(line.text) and not re.search(r"\w\(|->", line.text))
               for line in (first, second)) or \
                (declared and re.search(rf"\b{declared[1]}\b", body[second.start:end])):
            continue
        both = body[second.start:end] + body[first.start:second.start]
        yield f"swap {first.text} with {second.text}", body[:first.start] + both + body[end:]


def gutted(function):
    kind = re.sub(r"\b(static|inline|ALWAYS_INLINE)\b|__attribute__\(\(.*?\)\)", "",
                  function["head"].partition(function["name"] + "(")[0]).strip()
    return "" if kind.endswith("void") else f"    return ({kind}){{0}};\n"


def changes(function):
    body = function["body"]
    lines = lines_of(body)
    for line in lines:
        for operator in (dropped, negated, ignored):
            for name, text in operator(line, function):
                yield name, f"{body[:line.start]}{' ' * line.indent}{text}\n{body[line.end:]}"
    yield from swapped(body, lines)


def mutants(start, solution):
    """By name, the text of each. Every function is gutted, and those that the solution has added to
    `start` or changed are mutated line by line as well."""
    found, seen = {}, Counter()
    for function in FUNCTION.finditer(solution):
        is_given = function[0] in start
        for name, body in [("gut", gutted(function)), *([] if is_given else changes(function))]:
            name = f"{function['name']}: {name}"
            seen[name] += 1
            found[name + f" #{seen[name]}" * (seen[name] > 1)] = \
                solution[:function.start("body")] + body + solution[function.end("body"):]
    return {name: text for name, text in found.items() if text != solution}
