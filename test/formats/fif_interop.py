"""MNE as the outside truth for FIF. `write FOLDER` saves small recordings, and `read FILE...` tells what MNE sees."""

import datetime
import json
import os
import sys
import warnings

import mne
import numpy as np
import pandas

mne.set_log_level("warning")
EEG = ["Fp1", "Fp2", "F3", "F4", "C3", "C4", "O1", "O2"]
OTHERS = {"MEG 0111": "mag", "a name of more than 15 letters": "eog", "STI 014": "stim"}


def recording(samples=800):
    info = mne.create_info(EEG + list(OTHERS), 100.0, ["eeg"] * len(EEG) + list(OTHERS.values()))
    data = np.random.default_rng(0).normal(size=(info["nchan"], samples)) * 2e-5
    data[-3] *= 1e-7
    data[-1] = 0
    data[-1, [120, 220, 520, 690, 790]] = [[1, 2, 1, 2, 1]]
    for channel, step in zip(info["chs"], [1e-8] * len(EEG) + [1e-15, 1e-8, 1]):
        channel["cal"], channel["range"] = step * 4, 0.25
    raw = mne.io.RawArray(data, info, first_samp=1234).set_montage("easycap-M1")
    raw.set_meas_date(datetime.datetime(2020, 1, 24, 4, 5, 6, tzinfo=datetime.timezone.utc))
    raw.set_annotations(mne.Annotations([1.5, 2.1], [0, 0.5], ["cue: é", "BAD_cough"], ch_names=[[], ["F3"]]))
    raw.info["bads"] = ["C4", "a name of more than 15 letters"]
    raw.info["line_freq"] = 60
    raw.info["subject_info"] = {"his_id": "sub-07"}
    with raw.info._unlock():
        raw.info["highpass"] = 0.5
    return raw


def write(folder):
    os.chdir(folder)
    raw = recording()
    for fmt in ["short", "int", "single", "double"]:
        raw.save(f"{fmt}_raw.fif", fmt=fmt)
    raw.save("packed_raw.fif.gz")
    raw.copy().set_meas_date(None).save("undated_raw.fif")
    raw.copy().set_eeg_reference(projection=True).save("projector_raw.fif")
    skipping = raw.copy()
    skipping.annotations.append(raw.first_time + 3, 2, "BAD_ACQ_SKIP")
    skipping.save("skips_raw.fif", buffer_size_sec=1)
    # MNE keeps a megabyte of each part in reserve.
    raw.save("split_raw.fif", split_size=2**20 + 18000, buffer_size_sec=1)
    raw.save("sub-01_eeg.fif", split_size=2**20 + 18000, buffer_size_sec=1, split_naming="bids")

    events = mne.find_events(raw)
    names = {"sound/left": 1, "sound/right": 2}
    epochs = mne.Epochs(raw, events, names, -0.2, 0.5, preload=True, reject_by_annotation=False)
    rows = [{"rt": 1.0 + trial, "word": 'a "}" b'} for trial in range(len(epochs))]
    epochs.metadata = pandas.DataFrame(rows)
    for fmt in ["single", "double"]:
        epochs.save(f"{fmt}-epo.fif", fmt=fmt)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        epochs.copy().decimate(2).save("decimated-epo.fif")
    epochs.average().save("mean-ave.fif")
    mne.write_events("list-eve.fif", events)


def describe(path):
    if "ave.fif" in path:
        averages = mne.read_evokeds(path)
        held, data = averages[0], np.hstack([one.data for one in averages])
        told = {"averages": [[one.comment, int(one.nave)] for one in averages], "tmin": held.tmin}
    elif "epo.fif" in path:
        held = mne.read_epochs(path, proj=False)
        data = np.hstack(held.get_data())
        rows = None if held.metadata is None else held.metadata.to_dict("records")
        told = {"events": held.events.tolist(), "ids": held.event_id, "selection": held.selection.tolist()}
        told |= {"dropLog": held.drop_log, "metadata": rows and json.dumps(rows), "tmin": held.tmin}
        told |= {"baseline": held.baseline, "marks": marks(held.annotations or [], 0)}
    else:
        held = mne.io.read_raw_fif(path)
        data = held.get_data()
        told = {"firstSample": int(held.first_samp), "marks": marks(held.annotations, held.first_time)}
    info = held.info
    told |= {key: info[key] for key in ["ch_names", "bads", "sfreq", "highpass", "lowpass", "line_freq"]}
    told |= {"types": held.get_channel_types(), "date": str(info["meas_date"]), "data": data.tolist()}
    told |= {"isReferenced": bool(info["custom_ref_applied"]), "projectors": [one["desc"] for one in info["projs"]]}
    told |= {"subject": (info["subject_info"] or {}).get("his_id"), "points": len(info["dig"] or [])}
    return told | {"positions": [np.nan_to_num(channel["loc"][:3]).tolist() for channel in info["chs"]]}


def marks(annotations, start):
    return [
        [one["description"], round(one["onset"] - start, 4), round(float(one["duration"]), 4), *one.get("ch_names", [])]
        for one in annotations
    ]


def read(*paths):
    seen = []
    for path in paths:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            told = describe(path)
        seen.append(told | {"warnings": [str(one.message) for one in caught if one.category is RuntimeWarning]})
    print(json.dumps(seen, default=float))


if __name__ == "__main__":
    {"write": write, "read": read}[sys.argv[1]](*sys.argv[2:])
