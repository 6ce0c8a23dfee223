"""Carries a Raw or Epochs to a FIF file, and what the command changed in it back."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

import mne
from mne import BaseEpochs
from mne.io import BaseRaw

from ._names import escaped, unescaped
from ._report import Report

BLOCK_SAMPLES = 2**16


def send(inst: BaseRaw | BaseEpochs, folder: Path) -> Path:
    if not isinstance(inst, (BaseRaw, BaseEpochs)):
        raise TypeError(f"pfica takes a Raw or Epochs, not {type(inst).__name__}. Give what a reader of MNE returns.")
    path = folder / ("raw.fif" if isinstance(inst, BaseRaw) else "trials-epo.fif")
    with mne.use_log_level("error"):
        carrier = inst.copy().rename_channels(escaped)
        annotations = annotations_of(carrier)
        annotations.rename({label: escaped(label) for label in annotations.description})
        # The command needs none of these, and MNE cannot save every date, person and table.
        carrier.set_meas_date(1e9)
        carrier.info.update(subject_info=None, experimenter=None, description=None)
        if isinstance(carrier, BaseEpochs):
            carrier.drop_bad()
            if len(carrier) == 0:
                raise ValueError("These Epochs hold no trial. Their drop_log tells why.")
            if len(set(carrier.events[:, 0])) < len(carrier):
                raise ValueError("These Epochs repeat a trial, which FIF cannot hold. Clean before you repeat any.")
            # So that the drop log that comes back has one entry for each trial.
            carrier.reset_drop_log_selection()
            carrier.metadata = None
            carrier.event_id = {escaped(label): code for label, code in carrier.event_id.items()}
        carrier.save(path, fmt="double")
    return path


def receive(inst: BaseRaw | BaseEpochs, source: Path, target: Path, report: Report) -> BaseRaw | BaseEpochs:
    """A copy of the original takes the changes, as FIF rounds the rate, times and positions, and drops some fields."""
    eeg = [index for index, channel in enumerate(report["channels"]) if channel["role"] == "eeg"]
    with mne.use_log_level("error"):
        if isinstance(inst, BaseEpochs):
            sent, back = mne.read_epochs(source, preload=False), mne.read_epochs(target, proj=False)
            cleaned = with_trials(inst, back, eeg, report)
        elif report["settings"]["epochs"]:
            sent, back = read_raw(source), mne.read_epochs(target, proj=False)
            cleaned = as_trials(inst, back)
        else:
            sent, back = read_raw(source), read_raw(target)
            cleaned = inst.copy().load_data()
            for start in range(0, cleaned.n_times, BLOCK_SAMPLES):
                cleaned[eeg, start:start + BLOCK_SAMPLES] = back[eeg, start:start + BLOCK_SAMPLES][0]
        take_info(cleaned.info, sent.info, back.info)
        # Trials that were cut begin with no annotations.
        take_annotations(cleaned, (cleaned.annotations and sent.annotations) or [], back.annotations or [])
    return cleaned


def read_raw(path: Path) -> BaseRaw:
    return mne.io.read_raw_fif(path, allow_maxshield="yes")


def with_trials(epochs: BaseEpochs, back: BaseEpochs, eeg: list[int], report: Report) -> BaseEpochs:
    if report["settings"]["epochs"]:
        raise TypeError("The setting epochs cuts a Raw. Leave it out, and select and crop Epochs in MNE.")
    cleaned = epochs.copy().load_data()
    for trial, reasons in reversed(list(enumerate(back.drop_log))):
        if reasons:
            cleaned.drop(trial, reason=unescaped(reasons[0]))

    def replace(samples: Any) -> Any:
        samples[:, eeg] = back.get_data(picks=eeg)
        return samples

    return cleaned.apply_function(replace, picks=slice(None), channel_wise=False)


def as_trials(raw: BaseRaw, back: BaseEpochs) -> BaseEpochs:
    codes = {unescaped(label): code for label, code in back.event_id.items()}
    return mne.EpochsArray(back.get_data(picks=slice(None)), raw.info, back.events, back.tmin, codes, proj=False,
                           on_missing="ignore", selection=back.selection, drop_log=back.drop_log)


def annotations_of(inst: BaseRaw | BaseEpochs) -> mne.Annotations:
    if inst.annotations is None:
        inst.set_annotations(mne.Annotations([], [], [], inst.info["meas_date"]))
    return inst.annotations


def take_info(info: mne.Info, sent: mne.Info, back: mne.Info) -> None:
    before, after = ([unescaped(name) for name in one["bads"]] for one in (sent, back))
    staying = [name for name in info["bads"] if name in after or name not in before]
    info["bads"] = staying + [name for name in info["ch_names"] if name in after and name not in staying]
    changes: dict[str, Any] = {
        key: float(f"{back[key]:.7g}") for key in ("highpass", "lowpass") if back[key] != sent[key]
    }
    kept = [projector["desc"] for projector in back["projs"]]
    changes["projs"] = [projector for projector, saved in zip(info["projs"], sent["projs"]) if saved["desc"] in kept]
    changes["custom_ref_applied"] = back["custom_ref_applied"] or info["custom_ref_applied"]
    for key, value in changes.items():
        # MNE has no public way to note a filter or reference that it did not apply itself.
        dict.__setitem__(info, key, value)


def take_annotations(cleaned: BaseRaw | BaseEpochs, sent: Any, back: Any) -> None:
    earlier = Counter((one["onset"], one["description"]) for one in sent)
    added = []
    for one in back:
        earlier[one["onset"], one["description"]] -= 1
        if earlier[one["onset"], one["description"]] < 0:
            channels = [unescaped(name) for name in one.get("ch_names", ())]
            added.append((one["onset"], one["duration"], unescaped(one["description"]), channels))
    if added:
        annotations_of(cleaned).append(*zip(*added))
