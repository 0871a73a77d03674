"""The `backtest` command. It answers for a whole file, where the others answer for each station."""

import argparse

from freqcore.backtesting.backtest import USUAL_LENGTH, USUAL_PERIODS, backtest, finding, labelled
from freqcore.backtesting.held_out import SPLITS
from freqcore.cli import output
from freqcore.cli.asked import Asked
from freqcore.errors import FreqError, Note
from freqcore.printing import as_csv, as_text, note_lines
from freqcore.wording import listed

_USUAL_MODELS = ["gev:lmom", "glo:lmom", "ln3:lmom", "pe3:lmom", "lp3:mom", "ll2:lmom"]


def add_flags(parser: argparse.ArgumentParser) -> None:
    words = "such as gev:lmom, ll2:gm:0.25:1.25, auto or own; the others are measured against the first"
    parser.add_argument("--models", nargs="+", metavar="MODEL", default=_USUAL_MODELS, help=words)
    parser.add_argument("--n", type=int, default=USUAL_LENGTH, help=f"the years to fit (default {USUAL_LENGTH})")
    parser.add_argument("--return-periods", type=float, nargs="+", default=USUAL_PERIODS, metavar="T")
    parser.add_argument("--splits", type=int, default=SPLITS, help=f"of each record (default {SPLITS})")
    parser.add_argument("--seed", type=int, default=0)


def run(asked: Asked) -> int:
    given, samples, reasons = asked.given, {}, {}
    if "station" in given:
        raise FreqError("--station would have no effect, since a backtest takes every station. Leave it out.")
    for name, record in asked.data.items():
        try:
            samples[name] = asked.answer(record).sample
        except FreqError as error:
            reasons[name] = error
    if not samples:
        raise next(iter(reasons.values()))
    choices = {name: given[name] for name in ("n", "splits", "seed") if name in given}
    models, periods = given.get("models", _USUAL_MODELS), given.get("return_periods", USUAL_PERIODS)
    with output.progress_line("freqcore backtest") as progress:
        table = backtest(samples, models, T=periods, progress=progress, **choices)
    notes = [*asked.data.notes, *table.attrs["notes"]]
    if reasons:
        notes.append(Note.info("left_out", f"Stations left out for having no sample: {listed(reasons, 6)}."))
    if "json" in given:
        facts = {"format": asked.data.layout.format, "n": table.attrs["n"], "stations": table.attrs["stations"]}
        output.print_object(facts | {"scores": table.to_dict("records")} | output.note_keys(notes))
    elif "csv" in given:
        print(as_csv(table.assign(notes=" ".join(note_lines(notes)))), end="")
    else:
        print(finding(table), as_text(labelled(table)), *(f"  {line}" for line in note_lines(notes)), sep="\n")
    return 0
