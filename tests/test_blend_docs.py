"""The page on the blend quotes its benchmark's tables."""

from tests.test_docs import measured, row, says, span

PAGE = "borrowing.md"
FITS = {
    "index flood, GEV": "Index flood from the whole network, GEV",
    "index flood, GLO": "Index flood from the whole network, GLO",
    "blend, other networks, GLO": "Blend, with the prior from the other three networks",
    "blend, own network, GEV": "Blend with its own network, GEV",
    "blend, own network, GLO": "Blend with its own network, GLO",
}


def percent(value, error):
    return f"{100 * value:+.1f} ± {100 * error:.1f}".replace("-", "−")


def river_rows():
    means = measured("blend-rivers", "network == 'mean'").set_index(["model", "return_period", "n"])
    for model, name in FITS.items():
        cells = (means.loc[model, T, n] for T in (100, 10) for n in (12, 25))
        yield row(name, *(percent(each.relative, each.standard_error) for each in cells))


def network_rows():
    for n, rows in measured("blend-networks").groupby("n"):
        alone, sharing = (span(each.coverage) for _, each in rows.groupby("correlation"))
        yield row(str(n), alone, sharing, span(rows.width_ratio, 2))


def shipped_rows():
    for parent, rows in measured("blend-shipped").groupby("parent", sort=False):
        ratios = "" if rows.l_cv.hasnans else f"{rows.l_cv.max():.2f}, {rows.l_skewness.max():.2f}".replace("-", "−")
        cells = (", ".join(f"{value:.0f}" for value in rows[name]) for name in ("coverage", "above", "warned"))
        yield row(parent.capitalize(), ratios or "Any", *cells)


def speed_sentence():
    fits, prior = (measured("blend-speed", f"target {test} 1").seconds for test in "<>")
    return f"A fit with its band takes {span(fits, 2)} s, and the prior for 1,000 stations {prior.item()} s."


def test_the_tables():
    says(PAGE, *river_rows(), *network_rows(), *shipped_rows(), speed_sentence())


def test_the_blend_beside_its_rivals():
    rows = measured("blend-rivers", "network == 'mean' and model == 'blend, own network, GLO' and return_period == 100")
    for rival in ("against_index", "against_others"):
        says(PAGE, *(percent(each[rival], each[f"{rival}_error"]) for each in rows.to_dict("records")))
