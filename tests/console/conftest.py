"""One browser, and the shared exchange. Any console error, script error or request to another origin fails a test."""

import contextlib
import os
import shutil

import pytest

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_PATIENCE_MS = 30_000


def _do_without(reason):
    if os.environ.get("FIXPIT_REQUIRE_BROWSER") == "1":
        pytest.fail(f"FIXPIT_REQUIRE_BROWSER=1, but {reason}", pytrace=False)
    pytest.skip(f"the console's browser tests were skipped: {reason}")


@pytest.fixture(scope="session", autouse=True)
def browser_path():
    """Comes before the exchange, so that a skip does not wait for it to start."""
    names = [os.environ["FIXPIT_BROWSER"]] if os.environ.get("FIXPIT_BROWSER") else _BROWSERS
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        _do_without(f"there is no {names[0]}; install Chromium, or name a browser in FIXPIT_BROWSER")
    return path


@pytest.fixture(scope="package")
def browser(browser_path):
    try:
        from playwright import sync_api
    except ImportError:
        _do_without("the playwright package is not installed")
    sync_api.expect.set_options(timeout=_PATIENCE_MS)
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=browser_path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="package")
def expect(browser):
    from playwright.sync_api import expect

    return expect


@pytest.fixture(scope="package")
def context(browser):
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(_PATIENCE_MS)
    return context


@pytest.fixture
def open_console(context):
    """`open_console(server, "#...")` gives a page. `refusals` allows the errors that a browser logs for a 4xx."""
    problems = []

    def open_page(server, fragment="", refusals=False):
        origin = f"http://{server.host}:{server.http_port}/"
        page = stack.enter_context(context.new_page())

        def on_log(entry):
            if entry.type in ("error", "warning") and not (refusals and "Failed to load resource" in entry.text):
                problems.append(entry.text)

        page.on("console", on_log)
        page.on("pageerror", problems.append)
        page.on("request", lambda request: request.url.startswith(origin) or problems.append(request.url))
        page.goto(origin + fragment)
        return page

    with contextlib.ExitStack() as stack:
        yield open_page
    assert problems == []


@pytest.fixture
def page(open_console, server, symbol, expect):
    """On the BYX book of `symbol`."""
    page = open_console(server, f"#venue=BYXX&instrument={symbol}", refusals=True)
    expect(page.locator("#quotes")).to_contain_text("NBBO")
    return page
