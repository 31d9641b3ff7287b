"""One file made of viewer/ and a trace. viewer/trace.js unpacks what `packed` packs."""

from __future__ import annotations

import base64
import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path

from .check import Verdict, caveats
from .records import ABSENT, EVENT_KINDS, Event, Trace

VIEWER = Path(__file__).resolve().parent / "viewer"

STYLE_SHEET = re.compile(r'<link rel="stylesheet" href="([\w.]+)">')
IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)
EXPORT = re.compile(r"^export ", re.MULTILINE)


def source(name: str) -> str:
    return (VIEWER / name).read_text(encoding="utf-8")


def bundle(name: str, included: set[str]) -> str:
    """A module, after those that it imports. A page on disk may not load modules, so they all
    become one, and no two may declare the same name."""
    if name in included:
        return ""
    included.add(name)
    text = source(name)
    before = [bundle(imported, included) for imported in IMPORT.findall(text)]
    return "".join(before) + EXPORT.sub("", IMPORT.sub("", text))


def rows(events: list[Event]) -> Iterator[tuple[object, ...]]:
    """A time becomes the gap since the one before, which is short and never negative."""
    now = next((event.us for event in events if event.us != ABSENT), 0)
    for event in events:
        gap = max(0, event.us - now)
        now += gap
        yield (event.line, EVENT_KINDS.index(event.kind), *event[2:-1], gap)


def packed(trace: Trace, verdict: Verdict, title: str) -> str:
    """JSON with no `<` in it, so that no text in the trace can end its script element."""
    return json.dumps({
        "title": title,
        "nhash": trace.nhash,
        "buffers": [buffer[1:] for buffer in trace.buffers.values()],
        "free": list(trace.free),
        "kinds": EVENT_KINDS,
        "events": list(rows(trace.events)),
        "checked": len(trace.unbroken_events()),
        "names": list(trace.names.items()),
        "complaint": verdict.complaint._asdict() if verdict.complaint else None,
        "looseEnds": [remark._asdict() for remark in verdict.loose_ends],
        "caveats": caveats(trace),
    }, separators=(",", ":")).replace("<", "\\u003c")


def page(trace: Trace, verdict: Verdict, title: str) -> bytes:
    script = bundle("main.js", set())
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    text = STYLE_SHEET.sub(lambda link: f"<style>\n{source(link[1])}</style>", source("index.html"))
    text = text.replace("script-src 'self'", f"script-src 'sha256-{digest}'")
    text = text.replace(' src="main.js">', ">" + script)
    return text.replace('json">{}', 'json">' + packed(trace, verdict, title)).encode()
