"""Removes artifacts from MNE's Raw and Epochs, by running the command pfica.

The command is the one that the environment variable PFICA names, or else ``pfica`` on the path.
"""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar, Union, overload

from mne import BaseEpochs
from mne.io import BaseRaw

from ._command import PficaError, PficaWarning, find_command, flags_of, read_text, run
from ._fif import receive, send
from ._report import Report

__all__ = ["PficaError", "PficaWarning", "Report", "clean", "verify"]

Recording = TypeVar("Recording", bound=Union[BaseRaw, BaseEpochs])
Page = Union[bool, str, "os.PathLike[str]", None]
_OF_FILES = ("output", "out_dir", "artifact", "coefficients", "resume", "shard")


@overload
def clean(
    inst: BaseRaw, *, epochs: str | Sequence[str | int], html: Page = ..., **options: Any
) -> tuple[BaseEpochs, Report]: ...


@overload
def clean(inst: Recording, *, html: Page = ..., **options: Any) -> tuple[Recording, Report]: ...


def clean(inst: Any, *, html: Page = True, **options: Any) -> tuple[Any, Report]:
    """Return a cleaned copy of a Raw or Epochs, and the report. ``inst`` stays as it is.

    The options are the flags of ``pfica clean --help``, like ``highpass=0.1, repair=True, bad=["T7", "T8"]``.
    ``--lambda`` is ``lambda_``. With ``epochs``, ``tmin`` and ``tmax`` a Raw gives Epochs.
    ``html`` may name a file to save the report's page in, or be False to save the time of making it.
    """
    for name in _OF_FILES:
        if options.get(name):
            raise TypeError(f"{name} is about files that clean does not return. Run pfica on a saved recording.")
    page_file = Path(html).expanduser() if html and html is not True else None
    if page_file and (page_file.is_dir() or not page_file.parent.is_dir()):
        raise ValueError(f"html cannot be written to {page_file}. Name a file in a folder that exists.")
    command, flags = find_command(), flags_of({**options, "html": bool(html)})
    with TemporaryDirectory(prefix="pfica-") as folder:
        source, target = send(inst, Path(folder)), Path(folder, "clean.fif")
        printed, summary = run([command, "clean", str(source), f"--output={target}", *flags], source)
        report = Report(json.loads(printed))
        report.summary = summary
        if html:
            report.page = read_text(target.with_suffix(".html"))
            if page_file:
                page_file.write_bytes(report.page.encode())
        return receive(inst, source, target, report), report


def verify(inst: BaseRaw | BaseEpochs, **options: Any) -> dict[str, Any]:
    """Measure how much planted brain activity survives the cleaning of this recording.

    The options are the flags of ``pfica verify --help``, and the result is what its ``--json`` prints.
    """
    command, flags = find_command(), flags_of(options)
    with TemporaryDirectory(prefix="pfica-") as folder:
        source = send(inst, Path(folder))
        printed, _ = run([command, "verify", str(source), *flags], source)
    return {**json.loads(printed), "input": source.name}
