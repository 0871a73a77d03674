"""Every choice that a user can make, with its default and what it may be.

One table serves the widgets, the page's address and saved analyses, so all three check a value alike.
"""

import math
from functools import cache, cached_property, lru_cache
from typing import Any

from freqcore.answers.comparison import RANKINGS
from freqcore.answers.request import OrdersChoice, Request, request_for
from freqcore.curves.curve import Fit, has_band
from freqcore.curves.design_values import MOST_SIMULATED_VALUES
from freqcore.curves.plotting import SPACINGS
from freqcore.curves.trend import TREND_FAMILIES
from freqcore.distributions import FAMILIES
from freqcore.estimation.engine import ZERO_RULES
from freqcore.estimation.model import METHODS, Model, option_controls
from freqcore.moments.lq_moments import QUANTILE_ESTIMATORS
from freqcore.moments.positions import POSITIONS
from freqcore.profiles import DASHBOARD
from freqcore.regions.growth import GROWTH_FAMILIES
from freqcore.regions.ungauged import SITE_FAMILIES
from freqcore.series.flow_duration import USUAL_PERCENTAGES
from freqcore.series.low_flow_names import USUAL_STATISTICS
from freqcore.simulation.exercises import LONGEST, MOST_STUDENTS, SHORTEST, USUAL_LENGTH, USUAL_STUDENTS
from freqcore.simulation.papers import STUDIES
from freqcore.uncertainty.band import DEFAULT_KIND, KINDS
from freqlab.state.duration_settings import DurationSettings
from freqlab.state.low_flow_settings import ModelOrBlank, Seasons, Statistics
from freqlab.state.prior_settings import typed_settings
from freqlab.state.sample_pin import SamplePin
from freqlab.state.setting_types import (
    MOST_MODELS,
    Name,
    Number,
    NumberOrBlank,
    Numbers,
    Pick,
    Setting,
    Several,
    Switch,
)


def _reachable_model(code: str) -> Model:
    """A model that the sliders can reach, since any listed model may become the current one."""
    model = Model.parse(code)
    for name, value in settings_of(model).items():
        Settings.table[name].check(value)
    return model


@cache
def _option_names(dist: str, method: str) -> tuple[str, ...]:
    """The choices, and then any orders."""
    family, pair = FAMILIES[dist], METHODS[method].pair
    return tuple(each.name for each in (*METHODS[method].choices(family), *(pair(family).axes if pair else ())))


@lru_cache(maxsize=256)  # a redraw asks for the model dozens of times
def _model(dist: str, method: str, *values: Any) -> Model:
    options, pair = dict(zip(_option_names(dist, method), values, strict=True)), METHODS[method].pair
    if pair:
        options = dict(list(options.items())[:-2]) | pair(FAMILIES[dist]).options(*values[-2:])
    return Model.of(dist, method, options)


def _models(label: str, help: str, codes: str = "", most: int = MOST_MODELS) -> Several[Model]:
    return Several(label, help, tuple(map(Model.parse, codes.split())), _reachable_model, most, lambda each: each.code)


def _finite_number(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError("a parameter must be a finite number")
    return number


def _kind_of_band(text: str) -> str:
    return Settings.band.check(text)


MOST_PINS = 5
_MOST_UNASKED_VALUES = 1_000_000
FAMILY_NAMES = {code: family.label for code, family in FAMILIES.items()}
METHOD_NAMES = {code: method.label for code, method in METHODS.items()}
EVERY_MODEL = tuple(Model.of(code, method) for code, family in FAMILIES.items() for method in family.methods)
# In the order of the course. A key is the lesson's address, so it never changes.
_LESSONS = {
    "1": "Chance: The 100-year event",
    "positions": "Chance: Plotting positions",
    "moments": "Moments: PWMs, L-moments",
    "estimators": "Moments: Two estimators",
    "2": "Diagrams: Why L-moments",
    "diagram": "Diagrams: Which family?",
    "4": "Orders: Weights by rank",
    "3": "Orders: What orders weigh",
    "rivers": "Orders: What real rivers say",
    "5": "Bands: What 90% means",
    "6": "Bands: The predictive value",
    "7": "Change: False trends",
}
COLOURINGS = {
    "log_rmse": "Simulated error of the design value",
    "rivers": "Score on held-out years of real rivers",
    "rmse": "Simulated RMSE of the design value",
    "bias": "Simulated bias of the design value",
    "shape_rmse": "Simulated RMSE of the shape",
    "shape_bias": "Simulated bias of the shape",
    "value": "Design value",
    "standard_error": "Asymptotic standard error",
    "overall": "Misfit to this record, overall",
    "upper": "Misfit to this record, upper tail",
    "lower": "Misfit to this record, lower tail",
}


class Settings(DurationSettings):
    magnitude = NumberOrBlank("How rare was this value?", "Enter a value to get its return period.")
    dist = Pick("Family", "The distribution to fit.", "ll2", FAMILY_NAMES)
    method = Pick("Method", "How the parameters are estimated.", "gm", METHOD_NAMES)
    own_model = Switch("Own model", "The user chose the family or the method, so no suggestion replaces it.", False)
    tuned = Switch("Orders tuned", "The orders were moved while this record was shown, which the report says.", False)
    zeros = Pick("Zeros", "Automatic sets zeros apart where the family cannot explain them.", "auto", ZERO_RULES)
    periods = Numbers("Return periods", "Any list, separated by commas.", (2, 5, 10, 25, 50, 100))
    band = Pick("Kind of band", "How the limits are worked out.", DEFAULT_KIND, KINDS)
    overlay = Several("Overlay other kinds", "Draw their limits as lines, for comparison.", (), _kind_of_band)
    across = Switch("Band across families", "Draw it lightly behind the band of this family.", True)
    predictive = Switch("Predictive values", "Add the values that allow for the error of the fit.", False)
    rate_error = Switch("Error of the event rate", "Widen the band for a rate that is only counted.", False)
    level = Number("Confidence level (%)", "The share of such bands that should hold the truth.", 90, 50, 99, 1)
    replicates = Number("Replicates", "Simulated records behind the band.", 2000, 200, 10_000, 100)
    seed = Number("Seed", "The same seed gives the same random numbers.", 0, 0, 999_999, 1)
    view = Pick("View", "How to show the fit.", "curve", {"curve": "Frequency", "density": "Density", "qq": "Q-Q"})
    position = Pick(
        "Plotting position",
        "Where the observations are drawn. It does not change the fit.",
        "gringorten",
        {code: label for code, (label, _) in POSITIONS.items()},
    )
    spacing = Pick("Axis spacing", "The named distribution plots as a straight line.", "gumbel", SPACINGS)
    chances = Switch("Exceedance probability", "Label the axis with the chance in a year, in percent.", False)
    with_history = Switch("Use the historic floods", "Add them, and the quiet years, to the likelihood.", False)
    log = Switch("Log axis", "Draw values on a logarithmic axis.", False)
    pins = _models("Pinned curves", "Earlier fits, kept on the chart.", most=MOST_PINS)
    sample_pins = Several(
        "Pinned curves of a season or duration",
        "Each keeps the sample that it was pinned with.",
        (),
        lambda code: SamplePin.parse(code, _reachable_model),
        MOST_PINS,
        lambda each: each.code,
    )
    T = Number(
        "Return period",
        "The design value to look at. The Fit page and the report then show it too.",
        100.0,
        0.01,
        1e6,
        10.0,
    )
    own_period = Switch("Own return period", "The user chose T, so every table and headline has it.", False)
    compared = _models(
        "Fits to compare with the current one",
        "Any family by any method; with none, those that suit the series. For other orders, set them on the Fit page.",
    )
    rank = Pick("Rank by", "The measure that orders the table.", "evidence", RANKINGS)
    fitted_years = Number(
        "Years to fit", "Of each station. The rest of its years are held out, and scored.", 25, 8, 200, 1
    )
    colour = Pick("Colour by", "Click a cell to take its pair. A grey cell says why on hover.", "log_rmse", COLOURINGS)
    trust_family = Switch(
        "Trust the family", "Draw records from this family alone, not from every one that the station allows.", False
    )
    network = Pick(
        "Stations",
        "Load a file with many stations, or several files, on the Data page.",
        "loaded",
        {
            "loaded": "The loaded records",
            "nebraska": "Example: eastern Nebraska",
            "example": "Example: simulated region",
            "massachusetts": "Example: Massachusetts ratios",
            "table": "Your table of ratios",
        },
    )
    task = Pick(
        "Task",
        "What to do with these stations.",
        "pool",
        {"pool": "Pool stations", "extend": "Extend record", "site": "No gauge"},
    )
    site_dist = Pick("Family", "That of the growth curve.", "glo", {code: FAMILY_NAMES[code] for code in SITE_FAMILIES})
    site = Name("Station", "The one to highlight.", "")
    fewest = Number("Shortest record", "Stations with fewer values are left out, and listed.", 5, 5, 1000, 1)
    diagram = Pick(
        "Diagram",
        "Which ratios to draw.",
        "kurtosis",
        {
            "kurtosis": "Kurtosis against skew",
            "cv": "Variation against skew",
            "lq": "LQ-moments",
            "tl": "Trimmed L-moments",
        },
    )
    diagram_estimator = Pick(
        "Quantile estimator", "The weighted kernel depends on the datum.", "linear", QUANTILE_ESTIMATORS
    )
    counterpart = Switch("Counterpart beside it", "The same stations by product moments, or by L-moments.", False)
    whole_view = Switch("Show every station", "Widen the axes from the conventional view until all are in it.", False)
    drop_largest = Switch("Drop the largest value", "Show how far each station moves without it.", False)
    logarithms = Switch("Logarithms", "Take the ratios of ln x.", False)
    forming = Pick(
        "Pick stations by",
        "Or draw a lasso on the Diagrams page.",
        "prefix",
        {"prefix": "Prefix", "list": "List", "clusters": "Clusters", "nearest": "Nearest"},
    )
    grouped_by = Several("Attributes", "Each counts the same, and so does a place.", (), str, 200)
    groups = Number("Groups", "How many to divide the stations into.", 4, 2, 40, 1)
    neighbours = Number("Stations", "With the chosen one.", 12, 2, 200, 1)
    growth = Pick(
        "Regional family",
        "The family of the growth curve.",
        "gev",
        {code: FAMILY_NAMES[code] for code in GROWTH_FAMILIES},
    )
    shared = Switch("Allow for shared floods", "Simulate the stations with the correlation between them.", False)
    correlation = NumberOrBlank("Correlation", "From 0 to 0.99. Left blank, it is estimated from concurrent years.")
    trend_dist = Pick("Family", "Fitted by likelihood.", "gev", {code: FAMILY_NAMES[code] for code in TREND_FAMILIES})
    changes = Pick(
        "What changes",
        "Each costs a parameter.",
        "location",
        {"location": "The location", "both": "Location and scale"},
    )
    life = Number("Life (years)", "How long the structure must last.", 50, 1, 300, 1)
    risk = Number(
        "Risk (%)", "The accepted chance of passing the level at least once in that life.", 10.0, 0.1, 99.0, 1.0
    )
    low_flow_statistics = Statistics("Statistics", "7Q10 is the 7-day low flow of once in 10 years.", USUAL_STATISTICS)
    low_flow_seasons = Seasons("Seasons", "Such as Jun-Oct, Nov-May. Add year, or months for all twelve.", (None,))
    low_flow_model = ModelOrBlank("Model", "Agencies often prescribe log-Pearson III by product moments.", "")
    low_flow_every = Switch("Every station", "Or else only the one shown.", True)
    low_flow_percentages = Numbers("Time exceeded (%)", "Any list, separated by commas: 95 is Q95.", USUAL_PERCENTAGES)
    homework_period = Number("Return period", "Of the value that students estimate, in years.", 100, 2, 10_000, 1)
    homework_students = Number("Students", f"At most {MOST_STUDENTS}.", USUAL_STUDENTS, 1, MOST_STUDENTS, 1)
    homework_length = Number(
        "Values each", "A short record suits a hand calculation.", USUAL_LENGTH, SHORTEST, LONGEST, 1
    )
    homework_seed = Number("Seed", "Another number gives other records.", 0, 0, 999_999, 1)
    study = Pick(
        "Simulation",
        "Set up your own, or rerun one from the papers.",
        "own",
        {"own": "Your own"} | {code: study.title for code, study in STUDIES.items()},
    )
    parent = Pick("Parent", "The true distribution.", "current", {"current": "The current fit"} | FAMILY_NAMES)
    params = Several("Parameters", "The parent's, in its own order.", (), _finite_number, 5, distinct=False)
    lengths = Numbers("Record lengths", "Any list, separated by commas.", (15, 30, 60, 120))
    simulated_periods = Numbers("Return periods", "Any list, separated by commas.", (100,))
    runs = Number("Records a case", "More records give a smaller Monte Carlo error.", 2000, 200, 100_000, 1000)
    simulated = _models(
        "Estimators besides the current fit's",
        "Their family may differ from the parent's.",
        "ll2:ml gev:lmom",
    )
    lesson = Pick("Lesson", "", "1", _LESSONS)
    lesson_period = Number("Return period T", "In years.", 100, 10, 1000, 10)
    lesson_life = Number("Design life N", "In years.", 50, 1, 200, 1)
    lesson_position = Number("Constant a", "0 is Weibull's, 0.44 Gringorten's and 0.5 Hazen's.", 0.44, 0.0, 0.5, 0.01)
    lesson_flood = Number("Largest flood (m³/s)", "The other nine stay as they are.", 340, 260, 1000, 10)
    lesson_shift = Number("Added to every value (m³/s)", "It changes neither spread nor shape.", 0, 0, 1000, 10)
    lesson_river_l1 = Number("First order", "Negative orders weigh small values.", -1.0, -2.0, 2.0, 0.1)
    lesson_river_l2 = Number("Second order", "Positive orders weigh large values.", 1.0, -2.0, 2.0, 0.1)
    lesson_largest = Number("Largest value, times", "1 is the flood as it was measured.", 2.0, 0.5, 4.0, 0.1)
    lesson_l1 = Number("First order", "Negative orders weigh small values.", -0.5, -2.0, 2.0, 0.05)
    lesson_l2 = Number("Second order", "Positive orders weigh large values.", 0.5, -2.0, 2.0, 0.05)
    lesson_order = Number("PWM order r", "The power of F.", 1.0, -0.9, 4.0, 0.1)
    lesson_alpha = Number("LQ level α", "Where the outer quantiles lie.", 0.04, 0.01, 0.5, 0.01)
    lesson_trim = Number(
        "Largest values trimmed", "Those of each subsample, which then weigh less.", 1.0, 0.0, 4.0, 1.0
    )
    lesson_length = Number("Years in each record", "Shorter records say less.", 30, 15, 100, 5)
    lesson_memory = Number("Persistence", "The correlation of one year with the next.", 0.0, 0.0, 0.8, 0.1)
    lesson_seed = Number("Draw", "Each number gives another hundred records.", 0, 0, 999, 1)

    @cached_property
    def model(self) -> Model:
        """A method that the family lacks gives way to the family's first."""
        methods = FAMILIES[self.dist].methods
        method = self.method if self.method in methods else methods[0]
        return _model(self.dist, method, *(self[name] for name in _option_names(self.dist, method)))

    @property
    def pinned_models(self) -> tuple[Model, ...]:
        """Those of the pins that are single curves through the sample shown."""
        return tuple(dict.fromkeys([*self.pins, *(pin.model for pin in self.sample_pins if pin.is_model_of(self))]))

    @property
    def table_periods(self) -> tuple[float, ...]:
        """Those typed for the table, and any that was chosen on another page."""
        return tuple(sorted({*self.periods, self.T})) if self.own_period else self.periods

    @cached_property
    def request(self) -> Request:
        """Without the table's return periods, since a slip in typing those must not hide the sample or the fit."""
        band = {"level": self.level / 100, "kind": self.band, "replicates": self.replicates, "seed": self.seed}
        band |= {"most_values": MOST_SIMULATED_VALUES, "predictive": self.predictive, "rate_error": self.rate_error}
        return request_for(
            DASHBOARD,
            self.recipe,
            self.model,
            band,
            zeros=self.zeros,
            prior=self.typed_prior,
            history=self.history,
            with_history=self.with_history,
            orders=OrdersChoice(self.tuned, self.pinned_models, self.trust_family),
            design_period=self.T if self.own_period else None,
        )

    def overlays(self, fit: Fit) -> tuple[str, ...]:
        """The kinds drawn beside the chosen one. That across families is unasked, so it must not cost a wait."""
        quick = fit.n * self.replicates <= _MOST_UNASKED_VALUES
        if self.across and self.band == DEFAULT_KIND and quick and has_band(fit, "across_families"):
            return (*self.overlay, "across_families")
        return self.overlay


def _add_model_options() -> None:
    """The sliders and choices of every method, which the registry describes."""
    axes, choices = option_controls()
    options: dict[str, Setting[Any]] = {a.name: Number(a.label, a.help, a.default, a.low, a.high, a.step) for a in axes}
    options |= {c.name: Pick(c.label, c.help, next(iter(c.values)), c.values) for c in choices}
    for name, setting in options.items():
        setattr(Settings, name, setting)
        setting.__set_name__(Settings, name)


_add_model_options()
SETTINGS = Settings.table
LESSON_SETTINGS = tuple(name for name in SETTINGS if name.partition("_")[0] == "lesson")


def settings_of(model: Model) -> dict[str, Any]:
    chosen = {name: value for name, value in model.options.items() if name in SETTINGS}
    if model.pair:
        chosen |= dict(zip((axis.name for axis in model.pair.axes), model.orders, strict=True))
    if model.prior and model.options:
        chosen |= typed_settings(model.prior)
    return {"dist": model.dist, "method": model.method} | chosen
