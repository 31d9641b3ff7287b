import pytest

from .browser import Browser, find, only_as_snap
from .samples import script


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    if not find() and only_as_snap():
        pytest.skip("Chromium is only a snap on this system: install Google Chrome for this test")
    chromium = Browser(tmp_path_factory.mktemp("profile"))
    yield chromium
    chromium.close()


@pytest.fixture
def show(browser, tmp_path):
    """Make a page of a trace's text, and open it. No page may log an error."""
    def open_page(text, fragment="", name="trace.txt"):
        (tmp_path / name).write_text(text)
        script("trace-page", tmp_path / name, "-o", tmp_path / "page.html")
        browser.open(tmp_path / "page.html", fragment)
        return browser

    yield open_page
    browser.value("0")
    assert browser.problems == []
