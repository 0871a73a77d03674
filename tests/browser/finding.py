"""Find each selector of freqlab/ui/internals.py in a real page, so that an upgrade names what it broke."""

import json

from freqlab.ui.internals import SELECTORS

# What shows only at such a moment, each in a test that reaches it. The tour of every page must find all the rest.
MOMENTS = {
    "lessons": {"slider", "formula", "formula-block", "formula-piece"},
    "uploading": {"file", "file-arriving"},
    "failed upload": {"file-failed"},
    "working": {"own-stop"},
}
WATCH = """selectors => {
    const unseen = new Set(selectors);
    window.everSeen = new Set();
    new MutationObserver(() => {
        for (const each of unseen) if (document.querySelector(each)) everSeen.add(each), unseen.delete(each);
    }).observe(document, {subtree: true, childList: true, attributes: true});
}"""
IS_FOUND = "selector => Boolean(window.everSeen?.has(selector) || document.querySelector(selector))"


def watch_internals(page):
    """From the next visit on, what comes and goes counts as found too."""
    page.add_init_script(f"({WATCH})({json.dumps([each.code for each in SELECTORS.values()])})")


def expect_internals(page, moment=None):
    names = MOMENTS[moment] if moment else SELECTORS.keys() - set().union(*MOMENTS.values())
    lost = {name: SELECTORS[name] for name in sorted(names) if not page.evaluate(IS_FOUND, SELECTORS[name].code)}
    assert not lost, f"Streamlit or plotly no longer draws these. Mend freqlab/ui/internals.py: {lost}"
