"""What each command makes of one record."""

from argparse import Namespace

from freqcore.answers.answer import answer_to
from freqcore.answers.comparison import compare
from freqcore.assessment.verdict import Remedy, remedies
from freqcore.cli import flags
from freqcore.cli.output import Result
from freqcore.curves.historic import BulletinFit
from freqcore.curves.historic_tables import history_sentence, moments_of
from freqcore.errors import Note
from freqcore.estimation.model import Model
from freqcore.io.record import Record, index_labels
from freqcore.numerics.progress import Progress
from freqcore.printing import as_text, mixed
from freqcore.series.sample import Sample
from freqcore.series.sampling import sample_of
from freqcore.series.screening import screen
from freqcore.uncertainty.band import band_name
from freqcore.wording import exact, figure, percent


def described(record: Record, arguments: Namespace, progress: Progress) -> Result:
    values = record.values
    first, last = index_labels(values.index[[0, -1]], record.labels) if len(values) else (None, None)
    keys = {"kind": record.kind, "unit": record.unit, "count": len(values), "excluded": len(record.excluded)}
    keys |= {"first": first, "last": last, "min": values.min(), "mean": values.mean(), "max": values.max()}
    return Result(record.name, keys, [keys], record._summary()._replace(notes=()).as_text(), record.notes)


def _heading(sample: Sample) -> str:
    return f"{sample.station}: {len(sample.values):,} values, {sample.tail} tail; {sample.quantity}"


def _as_flags(way: Remedy) -> str:
    choices = {"dist": way.model.dist, "method": way.model.method} if way.model else way.choices
    return " ".join(flags.flag(name) + f" {value}" * (value is not True) for name, value in choices.items())


def fitted(record: Record, arguments: Namespace, progress: Progress) -> Result:
    found = answer_to(record, flags.chosen_request(arguments, record))
    sample, fit, design, verdict = found.sample, found.fit, found.design, found.fit.verdict
    values = design.frame().rename(columns={"estimate": "value"}).to_dict("records")
    facts = {"variable": sample.variable, "unit": sample.unit, "n": fit.n, "tail": fit.tail, "rate": fit.rate}
    facts |= {"period_unit": sample.period_unit, "dist": fit.dist, "method": fit.method}
    limits = {"band": design.band.kind if design.band else None, "level": arguments.level}
    lines = [
        _heading(sample),
        *[f"  {found.model.label}"] * (found.request.model is None),
        "  " + ", ".join(f"{name} = {figure(value)}" for name, value in fit.params.items()),
        f"  Design values, with {band_name(design.band) if design.band else 'no'} limits:",
        as_text(design.labelled()),
        f"  Verdict: {verdict}",
        *(f"  {way.words}: {_as_flags(way)}" for way in remedies(verdict)),
    ]
    judged = {"verdict": verdict.level, "reasons": " ".join(verdict.reasons)}
    rows = [facts | row | limits | judged | fit.params for row in values]
    keys = facts | {"params": fit.params, "threshold": fit.threshold} | limits | {"design_values": values}
    keys["verdict"] = {"level": verdict.level, "reasons": verdict.reasons}
    if changed := history_sentence(fit, found.request.band, max(found.request.periods)):
        lines.append(f"  {changed}")
    if isinstance(fit, BulletinFit):
        shown = ("station_skew", "station_skew_mse", "low_outlier_threshold")
        keys["bulletin17c"] = (
            fit.options | {name: getattr(fit, name) for name in shown} | {"censored": fit.low_outliers}
        )
        lines.append(as_text(mixed(moments_of(fit).items(), ["Of log10 flow", "Value"])))
    notes = design.notes
    if design.band and not found.request.band.rate_error and sample.observed_years and sample.period_unit == "years":
        notes += (
            Note.info("rate_known", "The limits take the rate of events as known; --rate-error counts its error."),
        )
    return Result(record.name, keys, rows, "\n".join(lines), notes)


def screened(record: Record, arguments: Namespace, progress: Progress) -> Result:
    sample = sample_of(record, flags.chosen_recipe(arguments, record))
    tests = screen(sample).reset_index().to_dict("records")
    rows = (
        [each["question"], each["test"], each["p_value"], "yes" * each["doubtful"], each["verdict"]] for each in tests
    )
    table = as_text(mixed(rows, ["Question", "Test", "p", "Doubtful", "Verdict"]))
    keys = {"unit": sample.unit, "n": len(sample.values), "tests": tests}
    return Result(record.name, keys, tests, f"{_heading(sample)}\n{table}", sample.notes)


def compared(record: Record, arguments: Namespace, progress: Progress) -> Result:
    sample, T = sample_of(record, flags.chosen_recipe(arguments, record, not arguments.models)), arguments.return_period
    options = {"rank": arguments.rank, "zeros": arguments.zeros} | flags.chosen_band(arguments).keywords
    table = compare(sample, arguments.models, T, progress=progress, **options)
    models = table.rename(columns={"estimate": "value"}).to_dict("records")
    labels = [f"{rank}. {Model.parse(each['model']).label}" for rank, each in enumerate(models, 1)]
    shown = table[["standing", "estimate", "lower", "upper", "anderson_darling_p"]].to_numpy().tolist()
    rows = ([label, *row] for label, row in zip(labels, shown, strict=True))
    lines = [
        _heading(sample),
        f"  T = {exact(T)} {sample.period_unit}, with {percent(arguments.level)} limits:",
        as_text(mixed(rows, ["Fit", "Standing", "Value", "Lower", "Upper", "p"])),
        *(f"  {label}: {each['notes']}" for label, each in zip(labels, models, strict=True) if each["notes"]),
    ]
    facts = {"unit": sample.unit, "n": len(sample.values), "return_period": T, "level": arguments.level}
    listed = [facts | each for each in models]
    return Result(record.name, facts | {"models": models}, listed, "\n".join(lines), table.attrs["notes"])
