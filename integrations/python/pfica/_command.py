"""Finds the command, runs it, and passes on what it says."""

from __future__ import annotations

import json
import logging
import os
import re
import shutil
import signal
import subprocess
import sys
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ._names import escaped, unescaped

INSTALL = "Install Node 20 or later, and then run: npm install --global ./pfica-1.2.0.tgz"
WARNING_LEVEL, ERROR_LEVEL = 40, 50
OF_NAMES = ("bad", "channels", "exclude", "reference", "recorded-reference", "epochs")


class PficaError(RuntimeError):
    """The command failed, or is missing."""


class PficaWarning(UserWarning):
    """A warning of the command. Its code ends the message, in brackets."""


def find_command() -> str:
    name = os.environ.get("PFICA") or "pfica"
    # On Windows npm puts a script for sh beside its shim, and some Pythons find that first.
    found = (sys.platform == "win32" and shutil.which(f"{name}.cmd")) or shutil.which(name)
    if not found:
        raise PficaError(f"The command {name} was not found. {INSTALL}\nIf it is installed, set PFICA to its path.")
    return found


def flags_of(options: Mapping[str, object]) -> list[str]:
    flags = []
    for key, value in options.items():
        name = key.rstrip("_").replace("_", "-")
        # NumPy's numbers, truth values and arrays become Python's.
        value = getattr(value, "tolist", lambda: value)()
        if isinstance(value, Iterable) and not isinstance(value, str):
            value = ",".join(str(item).replace(",", "\\,") for item in value) or None
        if name == "steady" and isinstance(value, bool):
            value = "on" if value else "off"
        if value is True:
            flags.append(f"--{name}")
        elif value is False:
            # Only these can be switched off, as against a config.
            flags += [f"--no-{name}"] if name in ("repair", "annotate", "reject") else []
        elif value is not None:
            flags.append(f"--{name}={escaped(str(value)) if name in OF_NAMES else value}")
    return flags


def quoted_for_cmd(word: str) -> str:
    if re.search(r"[\0-\x1f]", word):
        raise ValueError(f"cmd.exe cannot pass on the line break in {word!r}. Take it out.")
    # Backslashes are doubled before a quote, and so is a quote. An empty substring after % keeps %NAME% from expanding.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""').replace("%", "%%cd:~,%") + '"'


def stop(process: subprocess.Popen[bytes]) -> None:
    """Ends all its children too, as the command may be a shim or a wrapper."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/t", "/f", "/pid", str(process.pid)], capture_output=True)
    else:
        try:
            with suppress(OSError, subprocess.TimeoutExpired):
                os.killpg(process.pid, signal.SIGTERM)
                process.wait(2)
        finally:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def read_text(path: Path) -> str:
    return unescaped(path.read_text(encoding="utf-8", errors="replace"))


def run(words: list[str], source: Path) -> tuple[str, str]:
    """Gives the printed JSON, and the last line of progress. All temporary files lie beside the source."""
    words = [*words, "--json", "--log-format=json"]
    folder, is_windows = source.parent, sys.platform == "win32"
    printed, log = folder / "stdout", folder / "stderr"
    with printed.open("wb") as stdout, log.open("wb") as stderr:
        process = subprocess.Popen(
            " ".join(map(quoted_for_cmd, words)) if is_windows else words,
            shell=is_windows,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            env={**os.environ, "TMPDIR": str(folder), "TEMP": str(folder)},
            start_new_session=not is_windows,
        )
        try:
            # In short waits, as Ctrl-C cannot break one on Windows.
            while process.returncode is None:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.2)
        except BaseException:
            stop(process)
            raise

    summary, errors, others = "", [], []
    for line in filter(None, read_text(log).split("\n")):
        if not line.startswith('{"level":'):
            others.append(line)
            continue
        entry = json.loads(line)
        # The temporary files mean nothing to the user.
        message = re.sub(rf"^{source.name}( → \S+)?: ", "", entry["msg"].replace(f"{folder}{os.sep}", ""))
        if entry["level"] >= ERROR_LEVEL:
            errors.append(message)
        elif entry["level"] >= WARNING_LEVEL:
            warnings.warn(message, PficaWarning, stacklevel=3)
        else:
            summary = message
            # So that mne.set_log_level holds for it.
            logging.getLogger("mne").info("pfica: %s", message)
    if process.returncode != 0:
        advice = [INSTALL] if process.returncode in (127, 9009) else []
        raise PficaError("\n".join(errors or [f"{words[0]} ended with code {process.returncode}.", *others, *advice]))
    return read_text(printed), summary
