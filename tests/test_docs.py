"""The manual's commands print what it shows, and its figures, tables and links match the project."""

import doctest
import re
import shlex

import pandas as pd
import pytest

import freqcore as fc
from freqcore import cli, profiles
from freqcore.distributions import FAMILIES
from freqlab import launcher
from tests.support import FLOODS, MODELS, REFERENCE, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page.name: page.read_text(encoding="utf-8") for page in PAGES}
SHOWN = dict(re.findall(r"(?ms)^\$ ([^\n]*)\n(.*?)(?=^\$ |^```)", "\n".join(TEXTS.values())))


@pytest.mark.parametrize("command", SHOWN)
def test_commands_print_what_is_shown(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    program, *words = (str(ROOT / word) if word.endswith(".csv") else word for word in shlex.split(command))
    assert {"freqcore": cli, "freqlab": launcher}[program].main(words) == 0
    # "..." on a line of its own may stand for no lines at all.
    shown, printed = (" ".join(text.split()) for text in (SHOWN[command], capsys.readouterr().out))
    pattern = re.sub(r" ?\.\.\.$|^\.\.\. ", "...", shown)
    assert pattern.strip(". "), "The manual shows no output for this command."
    assert doctest.OutputChecker().check_output(pattern, printed, doctest.ELLIPSIS), f"It printed: {printed}"


def says(page, *passages):
    """Each passage stands on the page, however its lines are broken, and not as part of a longer number."""
    text = " ".join(TEXTS[page].split())
    for passage in passages:
        assert re.search(rf"(?<![\d.]){re.escape(passage)}(?!\.?\d)", text), f"{page} should say: {passage}"


def measured(name, query=None):
    rows = pd.read_csv(ROOT / f"docs/validation/{name}.csv")
    return rows.query(query) if query else rows


def span(values, decimals=1):
    return f"{values.min():.{decimals}f} to {values.max():.{decimals}f}"


def row(*cells):
    return f"| {' | '.join(cells)} |"


def test_the_guide_quotes_the_example():
    fit = fc.fit(fc.sample(fc.read(ROOT / "freqcore/examples/fish_river_annual_maxima.csv")), "gev", "lmom")
    band, rarity = fit.band(100), fit.return_period_band(506.9)
    says(
        "guide.md",
        f"here {fit.n} annual values",
        f"is {band.estimate:.0f} m³/s, with 90% limits of {band.lower:.0f} and {band.upper:,.0f}",
        f"is {rarity.estimate:.0f} years by this fit, and could be as short as {rarity.lower:.0f} years",
    )


def test_the_counts_of_models_and_reference_fits():
    methods, cases = {method for _, method in MODELS}, len(REFERENCE["cases"])
    says("README.md", f"{len(FAMILIES)} families and {len(methods)} methods. All {cases} reference fits")
    says("validation.md", f"{cases} fits of six samples")


def test_coverage_of_the_main_models():
    for kind in ("calibrated", "bootstrap", "asymptotic"):
        rows = measured("coverage-main", f"kind == '{kind}'")
        label = {"bootstrap": "Percentile bootstrap"}.get(kind, kind.capitalize())
        records = f"{rows.records.max():,}" + (" (a standard error of 0.4)" if kind == "calibrated" else "")
        says("validation.md", row(label, records, span(rows.coverage), span(rows.above)))


def test_coverage_of_the_other_models():
    rows = measured("coverage-others")
    wrong, right = rows.query("dist != parent"), rows.query("dist == parent and dist != 'symlam'")
    several = right.dist.map(lambda dist: FAMILIES[dist].shape_count > 1)
    one_shape, several_shapes = (part.groupby("kind").coverage for part in (right[~several], right[several]))
    says(
        "validation.md",
        f"calibrated | {span(one_shape.get_group('calibrated'))} |",
        f"profile | {span(one_shape.get_group('profile'))} |",
        f"studentized | {span(several_shapes.get_group('calibrated'))} |",
        f"bootstrap holds {span(several_shapes.get_group('bootstrap'), 0)}",
        row("`symlam`", span(rows.query("dist == 'symlam'").coverage, 0)),
        row(", ".join(map(str, wrong.coverage))),
    )


def test_coverage_with_the_own_model():
    def of(samples, band):
        return measured("honest-families", f"sample {samples} and band == '{band}'")

    plain, outer = (of("== 'floods'", band) for band in ("calibrated", "across_families"))
    other_plain, other_outer = (span(of("!= 'floods'", band).coverage) for band in ("calibrated", "across_families"))
    says(
        "validation.md",
        f"{span(plain.coverage)}; truth above in up to {plain.above.max()}",
        f"Across families: {span(outer.coverage)}; truth above in up to {outer.above.max()}",
        row(other_plain, other_outer),
    )
    says(
        "README.md",
        f"in {span(plain.coverage)}% of records, and the outer band in {span(outer.coverage)}%",
        f"the figures are {other_plain}% and {other_outer}%",
    )


@pytest.mark.parametrize(
    ("name", "cases"),
    [
        ("honest-rate", ["rate == 'known'", "rate == 'estimated'"]),
        ("honest-regions", ["simulated == 'independent'", "simulated == 'estimated'"]),
        ("honest-gml", [None]),
        ("honest-advised", [None]),
    ],
)
def test_coverage_in_real_conditions(name, cases):
    line = next(line for line in TEXTS["validation.md"].splitlines() if f"/{name}.csv" in line)
    assert row(*(span(measured(name, case).coverage) for case in cases)) in line


def test_coverage_with_history_and_trends():
    def coverage(case):
        return span(measured("historic-coverage", case).coverage)

    with_history, gauged = (coverage(f"dist == 'lp3' and older {years}") for years in ("> 0", "== 0"))
    by_likelihood, trends = coverage("dist != 'lp3'"), measured("trend-coverage")
    says(
        "validation.md",
        f"Bulletin 17C's limits hold {with_history}%",
        f"{gauged}% on 40 gauged years",
        f"four likelihoods holds {by_likelihood}%",
        f"the last year holds {span(trends.coverage)}%",
        f"rejects {span(trends['size'])}% of stationary records",
    )


def test_the_size_of_the_tests_of_fit():
    rows = measured("coverage-tests")
    says(
        "validation.md",
        f"in {span(rows.anderson_darling)}% of records, and Kolmogorov-Smirnov in {span(rows.kolmogorov_smirnov)}%",
    )


def test_held_out_floods():
    rows = measured("honest-predictive")
    by_method = measured("honest-gml-nebraska", "n == 25").set_index("method").exceeded
    by_rule = measured("suggestion-nebraska", "T == 100").set_index("rule")
    says(
        "validation.md",
        f"{rows.years[0]:,} held-out years",
        f"exceeded in {span(rows.fitted)}%",
        *(f"{each.predictive}% (`{each.dist}`)" for each in rows.itertuples()),
        f"{by_method['gml']}% by `gml` and in {by_method['lmom']}% by L-moments",
        f"{by_rule.score['suggested']:.3f} for the own model and {by_rule.score['always GEV']:.3f} for the GEV",
        *(f"each is exceeded in {by_rule.exceeded[rule]:.1%}" for rule in ("suggested", "always GEV")),
    )
    says("README.md", f"was exceeded in {span(rows.predictive)}%")


def test_errors_of_the_suggestion():
    rules = ["suggested", "best supported", "customary", "always GEV"]
    for kind, errors in measured("suggestion-simulated").groupby("kind")[rules].mean().iterrows():
        says("validation.md", row(kind.capitalize(), *(f"{error:.3f}" for error in errors)))
    seconds = measured("suggestion-speed").set_index("kind").median_s
    says("validation.md", f"{1000 * seconds['floods']:.0f} ms for floods, {seconds['low flows']:.2f} s for low flows")


def test_how_often_a_fit_is_called_poor():
    right = measured("suggestion-verdicts", "right")
    wrong = measured("suggestion-verdicts", "not right and kind == 'deficits' and n == 70")
    untouched = measured("suggestion-untouched")
    says(
        "validation.md",
        f"poor in at most {right.query('n > 15').poor.max():.1%}",
        f"poor in up to {right.poor.max():.1%}, and doubtful in up to {right.doubtful.max():.0%}",
        f"poor in {span(100 * wrong.poor, 0)}%",
        f"{span(100 * untouched.good, 0)}% of simulated flood records",
        f"at most {untouched.poor.max():.1%} poor",
    )


def test_the_advice_on_real_rivers():
    means = measured("advice-real", "network == 'mean'")
    for (model, against), rows in means.groupby(["model", "against"]):
        line = next(
            line for line in TEXTS["validation.md"].lower().splitlines() if f"| {model} | {against} |".lower() in line
        )
        quoted = [float(number.replace("−", "-")) for number in re.findall(r"−?\d\.\d", line)]
        assert quoted == pytest.approx(100 * rows[["relative", "standard_error"]].to_numpy().ravel(), abs=0.051)
    gains = means.query("model == 'advice' and against == 'GEV'").set_index("return_period").relative
    says("README.md", f"scored {-gains[100]:.1%} better", f"scored {gains[10]:.1%} worse")


def test_errors_of_the_advice():
    for parent, rows in measured("advice").groupby("parent"):
        line = next(line for line in TEXTS["validation.md"].splitlines() if f"| {parent} |".lower() in line.lower())
        quoted = [float(cell) for cell in line.split("|")[2:-1]]
        # Both are rounded: the page to two decimals, and the table to three.
        assert quoted == pytest.approx(rows.log_rmse.tolist(), abs=0.0051)


@pytest.mark.parametrize(
    ("in_readme", "in_validation"),
    [
        (r"a design value in (\S+) s", r"upload; diagram; all stations pooled \| (\S+);"),
        (r"follows a slider in\s+(\S+) ms", r"on a slider; over the map \| (\S+);"),
        (r"Orders page opens in\s+(\S+) s", r"to its map and advice \| (\S+) s"),
        (r"a new band comes in\s+(\S+ to \S+) ms", r"\| Fit, one example \| 100 \| (\S+ to \S+) "),
    ],
)
def test_the_readme_quotes_the_measured_waits(in_readme, in_validation):
    assert re.search(in_readme, TEXTS["README.md"])[1] == re.search(in_validation, TEXTS["validation.md"])[1]


def test_the_table_of_bands_by_curve():
    floods = fc.Chronology(
        [(1900, 4000, 4000), *((1950 + index, x, x) for index, x in enumerate(FLOODS))],
        [(1880, 1949, 3000, None), (1950, 1994, 0, None)],
    )
    region = fc.regional({name: FLOODS[start::2] for name, start in zip("ABC", (0, 1, 2), strict=True)}, 100)
    plain = fc.fit(FLOODS, "gum", "ml")
    bands = [
        plain.band(100),
        fc.fit(FLOODS, "glo", "blend").band(100),
        fc.fit(floods, "gum", "ml").band(100),
        fc.fit(floods, "lp3", "ema").band(100),
        fc.fit_trend(FLOODS, "gum", covariate=range(FLOODS.size), replicates=20).at(20).band(100),
        region.band("gev", 100, station="A"),
    ]
    rows = re.search(r"(?s)\| Curve \|.*?\n\n", TEXTS["bands.md"])[0].splitlines()[2:-1]
    listed = [re.findall(r"`(\w+)`", each) for each in rows]
    assert [kinds[0] for kinds in listed] == [band.kind for band in bands]
    assert listed[0] == [plain.band(100, kind=kind, replicates=100).kind for kind in listed[0]]


@pytest.mark.parametrize("code", FAMILIES)
def test_the_table_of_families_matches_the_registry(code):
    row = re.search(rf"(?m)^\| `{code}`.*", (ROOT / "docs/methods.md").read_text(encoding="utf-8"))[0].split(" | ")
    assert re.findall(r"`(\w+)`", row[1]) == list(FAMILIES[code].parameters)
    assert tuple(re.findall(r"`(\w+)`", row[-1])) == FAMILIES[code].methods


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_table_of_defaults_matches_the_profiles():
    section = (ROOT / "docs/library.md").read_text(encoding="utf-8").partition("## Defaults by route")[2]
    rows = [line.split(" | ")[1:] for line in re.findall(r"(?m)^\| (.*) \|$", section)[1:6]]
    shown = [(tuple(re.findall(r"`(\w+)`", suited)), rate == "Yes", history == "Yes") for suited, rate, history in rows]
    names = ("LIBRARY", "NAMED_MODEL", "NAMED_COMPARISON", "SUGGESTED", "DASHBOARD")
    assert shown == [getattr(profiles, name) for name in names]


def test_the_limits_of_sites_with_no_gauge():
    for each in measured("ungauged").itertuples():
        figures = each.mean_held, each.flood_held, each.flood_upper_over_lower
        says("validation.md", row(str(each.sites), *(f"{figure:.1f}" for figure in figures)))
    assert measured("ungauged").mean_held.between(85, 95).all()
