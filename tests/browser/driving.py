"""Start a real server on 127.0.0.1 and drive it with Chromium. The benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from playwright.sync_api import expect

from freqlab.ui.site import PAGES

ROOT = Path(__file__).parents[2]
NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
expect.set_options(timeout=40_000)

# Streamlit looks idle between a request and the first word of its answer, however long that takes.
WATCH_TRAFFIC = """if (!window.traffic) {
    window.traffic = {unanswered: false, at: 0};
    const note = (unanswered) => () => Object.assign(traffic, {unanswered, at: performance.now()});
    const [sent, heard, send] = [note(true), note(false), WebSocket.prototype.send];
    WebSocket.prototype.send = function (message) {
        sent();
        this.addEventListener("message", heard);
        send.call(this, message);
    };
}"""
IS_QUIET = """() => {
    const working = !document.querySelector('[data-testid="stApp"][data-test-script-state="notRunning"]');
    const uploading = document.querySelector('[data-testid="stFileChipIconSpinner"]');
    if (working || uploading || traffic.unanswered) traffic.at = performance.now();
    return performance.now() - traffic.at > 400;
}"""


def chromium_path(playwright):
    candidates = [os.environ.get("FREQLAB_CHROMIUM"), *map(shutil.which, NAMES), playwright.chromium.executable_path]
    return next((path for path in candidates if path and Path(path).exists()), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(playwright), args=QUIET)


@contextmanager
def serve(command=None, cwd=ROOT, port=0):
    """Yields the address and the process. `command` is a function of the port; by default it runs app.py."""
    if not port:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen((command or streamlit("app.py"))(port), cwd=cwd, stdout=log, stderr=log)
        try:
            if not _came_up(address, process):
                log.seek(0)
                raise RuntimeError(f"The server did not start:\n{log.read().decode()}")
            yield address, process
        finally:
            process.kill()
            process.wait()


def streamlit(script):
    run = [sys.executable, "-m", "streamlit", "run", str(script), "--server.headless=true"]
    return lambda port: [*run, f"--server.port={port}"]


def _came_up(address, process):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline and process.poll() is None:
        try:
            build_opener(ProxyHandler({})).open(f"{address}/_stcore/health", timeout=2).close()
            return True
        except OSError:
            time.sleep(0.1)
    return False


def settle(page):
    """Wait until the server has answered all that a page opened by `visit` has asked, and nothing is stale."""
    page.locator(".st-key-heading").wait_for(timeout=60_000)
    page.evaluate("traffic.at = performance.now()")
    page.wait_for_function(IS_QUIET, polling=50, timeout=120_000)
    expect(page.get_by_test_id("stException")).to_have_count(0)


def visit(page, address):
    page.add_init_script(WATCH_TRAFFIC)
    page.goto(address)
    settle(page)


def open_link(page, title):
    if group := PAGES[title.lower()].group:
        page.get_by_test_id("stTopNavSection").filter(has_text=group).last.click()
    page.get_by_test_id("stTopNavDropdownLink" if group else "stTopNavLink").filter(has_text=title).last.click()


def park_pointer(page):
    """Left where it clicked, it would open a tooltip over the next target."""
    page.mouse.move(0, 0)


def go_to(page, title):
    open_link(page, title)
    park_pointer(page)
    expect(page.locator(".st-key-heading strong")).to_have_text(title)
    settle(page)


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    park_pointer(page)
    settle(page)


def slider(page, label):
    return page.get_by_role("slider", name=label, exact=True)


def thumb_at(page, label, value):
    """Where a slider's thumb is when it has this value."""
    control = slider(page, label)
    box, low, high = control.bounding_box(), *(float(control.get_attribute(end)) for end in ("min", "max"))
    return box["x"] + 8 + (box["width"] - 16) * (value - low) / (high - low), box["y"] + box["height"] / 2


def pick_file(page, name, content):
    page.locator("input[type=file]").first.set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def upload(page, name, content):
    with page.expect_response("**/upload_file/**"):
        pick_file(page, name, content)
    settle(page)


def table(page, name):
    return page.get_by_role("table", name=name, exact=True)


def cell(page, name, row, column):
    return table(page, name).locator(f'tr:has(td:first-child:text-is("{row}")) td').nth(column)
