"""What each command makes of one record."""

from dataclasses import asdict
from typing import Any

from freqcore.answers.comparison import compare_answers
from freqcore.assessment.verdict import Remedy, remedies, verdict_keys
from freqcore.cli.asked import Asked
from freqcore.cli.flags import flag
from freqcore.cli.output import Result
from freqcore.curves.kind import Section
from freqcore.estimation.model import Model
from freqcore.io.record import Record, index_labels
from freqcore.numerics.progress import Progress
from freqcore.printing import as_text, mixed
from freqcore.series.sample import Sample
from freqcore.series.screening import screen
from freqcore.uncertainty.band import band_name
from freqcore.wording import exact, figure, percent


def described(record: Record, asked: Asked, progress: Progress) -> Result:
    values = record.values
    first, last = index_labels(values.index[[0, -1]], record.labels) if len(values) else (None, None)
    keys = {"kind": record.kind, "unit": record.unit, "count": len(values), "excluded": len(record.excluded)}
    keys |= {"first": first, "last": last, "min": values.min(), "mean": values.mean(), "max": values.max()}
    return Result(record.name, keys, [keys], record._summary()._replace(notes=()).as_text(), record.notes)


def _heading(sample: Sample) -> str:
    estimates = f" ({len(sample.added):,} of them estimates)" if len(sample.added) else ""
    return f"{sample.station}: {len(sample.values):,} values{estimates}, {sample.tail} tail; {sample.quantity}"


def _as_flags(way: Remedy) -> str:
    choices = {"dist": way.model.dist, "method": way.model.method} if way.model else way.choices
    return " ".join(flag(name) if value is True else f"{flag(name)} {value}" for name, value in choices.items())


def _lines(section: Section) -> list[str]:
    return [*(f"  {sentence}" for sentence in section.sentences), *map(as_text, section.tables.values())]


def fitted(record: Record, asked: Asked, progress: Progress) -> Result:
    answer = asked.answer(record)
    sample, fit, design, verdict = answer.sample, answer.fit, answer.design, answer.design.verdict
    facts = {"variable": sample.variable, "unit": sample.unit, "n": fit.n, "tail": fit.tail, "rate": fit.rate}
    facts |= {"period_unit": sample.period_unit, "dist": fit.dist, "method": fit.method}
    limits = {"band": design.band.kind if design.band else None, "level": answer.request.band.level}
    lines = [_heading(sample)] if asked.model or not fit.params else [_heading(sample), f"  {answer.model.label}"]
    if answer.request.combined:
        lines = [_heading(sample), f"  {answer.label}"]
    lines += [
        "  " + (", ".join(f"{name} = {figure(value)}" for name, value in fit.params.items()) or answer.label),
        f"  Design values, with {band_name(design.band) if design.band else 'no'} limits:",
        as_text(design.labelled()),
        f"  Verdict: {verdict}",
        *(f"  {way.words}: {_as_flags(way)}" for way in remedies(verdict)),
    ]
    judged = {"verdict": verdict.level, "reasons": " ".join(verdict.reasons)}
    rows = [facts | row | limits | judged | fit.params for row in design.records()]
    keys = facts | {"params": fit.params, "threshold": fit.threshold} | limits
    keys |= {"design_values": design.records(), "verdict": verdict_keys(verdict)}
    notes = list(answer.notes)
    for section in answer.sections():
        lines += _lines(section)
        keys |= section.keys
        notes += section.notes
        for row, further in zip(rows, section.rows, strict=False):
            row |= further
    if "working" in asked.given:
        working = fit.working(asked.given["working"])
        lines += ["", str(working)]
        steps = list(map(asdict, working.steps))
        keys["working"] = {"ranks": working.ranks.to_dict("records"), "steps": steps, "values": working.values}
    return Result(record.name, keys, rows, "\n".join(lines), notes)


def low_flows(record: Record, asked: Asked, progress: Progress) -> Result:
    answer = asked.answer(record)
    table, section = answer.low_flows(progress), answer.low_flow_section
    keys, duration = dict(section.keys), section.keys["flow_duration"] or {}
    further = {f"q{exact(each['exceeded'])}": each["value"] for each in duration.get("flows", ())}
    further |= {"harmonic_mean": duration.get("harmonic_mean")}
    rows = [row | {"level": table.level} | further for row in keys["low_flows"]]
    if not any(row.verdict for row in table.rows):
        keys["error"] = table.rows[0].refusal
    text = "\n".join([f"{record.name}: low flows, {table.detail}", *_lines(section)])
    # In one table, each row has its own reasons and warnings already.
    notes = answer.flow_duration.notes if "csv" in asked.given and duration else section.notes
    return Result(record.name, keys, rows, text, notes)


def by_duration(record: Record, asked: Asked, progress: Progress) -> Result:
    found = asked.answer(record).durations
    found.prepare(progress)
    name, section = found.station, found.section
    lines = [f"{name}: {found.label}", *(f"  {sentence}" for sentence in section.sentences)]
    lines += [f"\n  {title}:\n{as_text(table)}" for title, table in section.tables.items()]
    formulas = {each["return_period"]: each for each in section.keys["durations"]["formula"] or ()}
    rows = [found.facts | row for row in found.rows]
    for row in rows if formulas else ():
        row |= {f"formula_{key}": formulas[row["return_period"]][key] for key in ("a", "b", "c", "largest_error")}
    notes = found.frame.attrs["notes"]  # with those that the verdict repeats, since programs look for their codes
    return Result(name, section.keys["durations"], rows, "\n".join([*lines, f"  Verdict: {found.verdict}"]), notes)


def screened(record: Record, asked: Asked, progress: Progress) -> Result:
    sample = asked.answer(record).sample
    tests: list[dict[Any, Any]] = screen(sample).reset_index().to_dict("records")
    rows = (
        [each["question"], each["test"], each["p_value"], "yes" if each["doubtful"] else "", each["verdict"]]
        for each in tests
    )
    table = as_text(mixed(rows, ["Question", "Test", "p", "Doubtful", "Verdict"]))
    keys = {"unit": sample.unit, "n": len(sample.values), "tests": tests}
    return Result(record.name, keys, tests, f"{_heading(sample)}\n{table}", sample.notes)


def compared(record: Record, asked: Asked, progress: Progress) -> Result:
    answer, T = asked.answer(record), asked.given.get("return_period", 100.0)
    sample, level = answer.sample, answer.request.band.level
    table = compare_answers(answer, asked.models or None, T, asked.given.get("rank", "evidence"), progress)
    advice, *notes = table.attrs["notes"]
    models: list[dict[Any, Any]] = table.rename(columns={"estimate": "value"}).to_dict("records")
    labels = [f"{rank}. {Model.parse(each['model']).label}" for rank, each in enumerate(models, 1)]
    shown = table[["standing", "estimate", "lower", "upper", "anderson_darling_p"]].to_numpy().tolist()
    rows = ([label, *row] for label, row in zip(labels, shown, strict=True))
    lines = [
        _heading(sample),
        f"  {advice}",
        f"  T = {exact(T)} {sample.period_unit}, with {percent(level)} limits:",
        as_text(mixed(rows, ["Fit", "Standing", "Value", "Lower", "Upper", "p"])),
        *(f"  {label}: {each['notes']}" for label, each in zip(labels, models, strict=True) if each["notes"]),
    ]
    facts = {"unit": sample.unit, "n": len(sample.values), "return_period": T, "level": level}
    listed = [facts | each for each in models]
    return Result(record.name, facts | {"advice": advice.message, "models": models}, listed, "\n".join(lines), notes)


def trended(record: Record, asked: Asked, progress: Progress) -> Result:
    answer = asked.answer(record)
    section = answer.outlook.section
    text = "\n".join([_heading(answer.sample), *_lines(section)])
    return Result(record.name, dict(section.keys), list(map(dict, section.rows)), text, section.notes)
