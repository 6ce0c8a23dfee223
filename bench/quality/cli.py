"""Scores pfica on a folder of public recordings. bench/quality/README.md says what the folder holds."""
import argparse
import json
import sys
import tempfile
from pathlib import Path
from typing import Callable, Iterator

import added
import bad_channels
import fast_rates
import field
import lookalikes
import spared
import studies
import trials
from build_sleep import build_sleep
from job import Job, MissingData
from runner import Runner, ScoringError
from tables import Row, Table, markdown

PROGRAM = Path(__file__).resolve().parents[2] / "bin" / "pfica.js"
SETS: dict[str, Callable[[Job], list[Table]]] = {
    "field": field.score,
    "spared": spared.score,
    "lookalikes": lookalikes.score,
    "studies": studies.score,
    "bad-channels": bad_channels.score,
    "added": added.score,
    "trials": trials.score,
    "fast-rates": fast_rates.score,
}


def parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="npm run quality --",
        usage="%(prog)s FOLDER [SET ...] [options] [-- pfica's flags]\n       %(prog)s build-sleep CLONE FOLDER",
        description=__doc__,
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"{', '.join(SETS)} (default: all)")
    parser.add_argument("--each", action="store_true", help="also give the rows of single recordings and effects")
    parser.add_argument("--json", action="store_true", help="print unrounded figures, by set, table and row")
    parser.add_argument("--only", action="append", default=[], metavar="TEXT", help="take names that hold this text")
    parser.add_argument("--one-row", action="store_true", help="leave out the rows of --protect all")
    parser.add_argument("--sleep", type=Path, metavar="DIR", help="default: FOLDER/sleep")
    parser.add_argument("--tutorial", type=Path, metavar="PATH", help="default: FOLDER/tutorial/eeglab_data.set")
    parser.add_argument("--pfica", type=Path, default=PROGRAM, metavar="PATH", help="another build's bin/pfica.js")
    options = parser.parse_intermixed_args(words)
    if not options.folder.is_dir():
        parser.error(f"{options.folder} is no folder.")
    if unknown := [name for name in options.sets if name not in SETS]:
        parser.error(f"There is no set {unknown[0]}. Choose from {', '.join(SETS)}.")
    return options


def score_sets(options: argparse.Namespace, flags: list[str]) -> Iterator[tuple[str, list[Table]]]:
    for name in options.sets or SETS:
        with tempfile.TemporaryDirectory(prefix="pfica-quality-") as scratch:
            job = Job(
                folder=options.folder,
                sleep=options.sleep or options.folder / "sleep",
                tutorial=options.tutorial or options.folder / "tutorial" / "eeglab_data.set",
                only=options.only,
                runner=Runner(options.pfica, Path(scratch), tuple(flags)),
                label=f"pfica `{' '.join(flags)}`" if flags else "**pfica**",
                also_protect_all=not options.one_row and not any(flag.startswith("--protect") for flag in flags),
            )
            try:
                yield name, SETS[name](job)
            except MissingData as need:
                print(f"Skipped {name}, which needs {need}.", file=sys.stderr)


def shown_rows(table: Table, each: bool) -> dict[str, Row]:
    """The figures that have a column in the table, and the rows that have any."""
    rows = {**table.rows, **(table.each if each else {})}
    keys = [column.key for column in table.columns]
    return {name: figures for name, row in rows.items() if (figures := {key: row[key] for key in keys if key in row})}


def score(words: list[str]) -> None:
    split = words.index("--") if "--" in words else len(words)
    options = parse(words[:split])
    results: dict[str, dict[str, dict[str, Row]]] = {}
    for name, tables in score_sets(options, words[split + 1:]):
        results[name] = {}
        for table in tables:
            if rows := shown_rows(table, options.each):
                results[name][table.title] = rows
                if not options.json:
                    print(markdown(table, rows), flush=True)
    if not results:
        raise ScoringError(f"Nothing was scored. bench/quality/README.md says what {options.folder} has to hold.")
    if options.json:
        print(json.dumps(results, ensure_ascii=False))


def build(words: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="npm run quality -- build-sleep", description="Makes the sleep recordings.")
    parser.add_argument("clone", type=Path, metavar="CLONE", help="a git clone of github.com/Frederic-vW/ml_nrem")
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="its simulated/ gives the artifacts to add")
    parser.add_argument("--sleep", type=Path, metavar="DIR", help="where to write (default: FOLDER/sleep)")
    options = parser.parse_args(words)
    build_sleep(options.clone, options.folder / "simulated", options.sleep or options.folder / "sleep")


def main(words: list[str]) -> None:
    try:
        if words[:1] == ["build-sleep"]:
            build(words[1:])
        else:
            score(words)
    except (ScoringError, FileNotFoundError) as problem:
        sys.exit(f"error: {problem}")


if __name__ == "__main__":
    main(sys.argv[1:])
