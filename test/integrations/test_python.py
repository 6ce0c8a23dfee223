"""The Python package, as pip installed it. scripts/check-integrations.sh runs these."""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timezone
from html import unescape
from importlib.metadata import version
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter
from mne.utils import object_diff

import pfica
from pfica._command import flags_of, quoted_for_cmd

mne.set_log_level("error")
pytestmark = pytest.mark.filterwarnings("ignore::pfica.PficaWarning", "ignore::DeprecationWarning")
CODES = {"standard": 1, "target": 2}


def command(*words):
    return subprocess.run([os.environ["PFICA"], *map(str, words)], check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="session")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("simulated") / "eeg.vhdr"
    command("simulate", "--seconds=20", "--channels=12", "--rate=128", "-o", path)
    return path


@pytest.fixture
def raw(path):
    return mne.io.read_raw(path)


@pytest.fixture(autouse=True)
def temporary(tmp_path_factory, monkeypatch):
    """No test leaves a temporary file."""
    folder = tmp_path_factory.mktemp("it's $temporary")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert list(folder.iterdir()) == []


def trials_of(raw, **options):
    events, _ = mne.events_from_annotations(raw, lambda label: CODES.get(label.split("/")[-1]))
    return mne.Epochs(raw, events, CODES, -0.25, 1, baseline=None, **options)


def assert_same_samples(inst, other):
    expected = other.get_data()
    np.testing.assert_allclose(inst.get_data(), expected, rtol=0, atol=2**-22 * np.abs(expected).max())


def seconds_of(raw, label):
    return raw.annotations.onset[raw.annotations.description == label] - raw.first_time


def test_gives_the_samples_of_the_command_on_the_original_file(raw, path, tmp_path):
    cleaned, report = pfica.clean(raw, highpass=0.1, reference="average", annotate=True)
    command("clean", path, "--highpass=0.1", "--reference=average", "--annotate", "-o", tmp_path / "out.vhdr")
    expected = mne.io.read_raw(tmp_path / "out.vhdr")
    assert_same_samples(cleaned, expected)
    assert report["totals"]["events"] == json.loads((tmp_path / "out.json").read_text())["totals"]["events"]
    assert len(cleaned.annotations) == len(expected.annotations) > len(raw.annotations)
    assert cleaned.info["highpass"] == 0.1 and cleaned.info["custom_ref_applied"]
    assert not raw.preload and raw.info["highpass"] == 0


@pytest.mark.parametrize("preload", [False, True])
def test_gives_the_samples_of_the_command_in_trials(raw, tmp_path, preload):
    epochs = trials_of(raw, preload=preload)
    epochs.metadata = pd.DataFrame({"at": pd.date_range("2020", periods=len(epochs.events)), "of": object()})
    before = epochs.copy().load_data()
    cleaned, _ = pfica.clean(epochs)
    assert epochs.preload == preload and np.array_equal(epochs.get_data(), before.get_data())
    assert cleaned.metadata.equals(before.metadata) and cleaned.drop_log == before.drop_log

    trials_of(raw).save(tmp_path / "in-epo.fif", fmt="double")
    command("clean", tmp_path / "in-epo.fif", "-o", tmp_path / "out-epo.fif")
    assert_same_samples(cleaned, mne.read_epochs(tmp_path / "out-epo.fif"))
    assert cleaned.get_data().var() < 0.9 * before.get_data().var()


def test_changes_nothing_but_the_eeg(raw):
    # A rate, a date and times that FIF cannot hold.
    info = mne.create_info([*raw.ch_names, "MEG 0111", "STI 014"], 385 / 3, ["eeg"] * 12 + ["mag", "stim"])
    others = [np.random.default_rng(1).normal(0, 1e-13, raw.n_times), np.arange(raw.n_times) // 500]
    whole = mne.io.RawArray(np.vstack([raw.get_data(), *others]), info, first_samp=10**7)
    whole.set_montage("standard_1020").set_meas_date(datetime(1890, 1, 1, tzinfo=timezone.utc))
    whole.set_annotations(mne.Annotations([1.2345678], [0.1], ["a: b"], ch_names=[["MEG 0111"]]))
    whole.info.update(bads=["MEG 0111"], subject_info={"his_id": "Ζωή"}, temp={"mine": 1})
    whole.set_eeg_reference(projection=True)
    joined = mne.concatenate_raws([whole.copy().crop(0.5, 9), whole.copy().crop(10)])
    before = joined.copy()

    with pytest.warns(pfica.PficaWarning, match="unapplied-projector"):
        cleaned, _ = pfica.clean(joined)
    assert np.array_equal(joined.get_data(), before.get_data())
    assert cleaned.get_data("eeg").var() < 0.9 * before.get_data("eeg").var()
    assert np.array_equal(cleaned.get_data([12, 13]), before.get_data([12, 13]))
    for inst in (joined, cleaned):
        assert object_diff(inst.info, before.info) == ""
        assert list(inst.annotations) == list(before.annotations) and inst.first_samp == before.first_samp
    assert pfica.clean(joined, reference="average")[0].info["projs"] == []


@pytest.mark.parametrize("date", [None, 1e8])
def test_annotates_at_the_times_of_the_report_and_keeps_earlier_blinks(raw, date):
    raw.set_meas_date(date).crop(1.5).annotations.append(2, 0.1, "blink")
    cleaned, report = pfica.clean(raw, annotate=True)
    blinks = [event["seconds"] for event in report["events"] if event["kind"] == "blink"]
    assert len(blinks) > 0
    np.testing.assert_allclose(seconds_of(cleaned, "blink"), [0.5, *blinks], atol=0.3)
    assert list(seconds_of(raw, "blink")) == [0.5]


def test_marks_bad_channels_until_they_are_repaired(raw):
    raw.load_data()[3] = 0
    raw.info["bads"] = [raw.ch_names[7]]
    with pytest.warns(pfica.PficaWarning) as caught:
        cleaned, _ = pfica.clean(raw)
    (warning,) = [one for one in caught if str(one.message).endswith("[bad-channels]")]
    assert warning.filename == __file__ and ".fif" not in str(warning.message)
    assert cleaned.info["bads"] == [raw.ch_names[7], raw.ch_names[3]]
    repaired, _ = pfica.clean(raw, repair=True)
    assert repaired.info["bads"] == [] and repaired.get_data(3).std() > 0
    assert raw.info["bads"] == [raw.ch_names[7]]


def test_rejects_and_annotates_trials(raw):
    epochs = trials_of(raw, preload=True)
    raw.annotations.append(epochs.events[2, 0] / 128 + 0.1, 0.1, "BAD_mine")
    marked = trials_of(raw, preload=True, reject_by_annotation=False).drop(0)
    cleaned, _ = pfica.clean(marked, reject=True)
    assert np.array_equal(cleaned.events, np.delete(epochs.events, [0, 2], axis=0)) and len(marked) == len(epochs) - 1
    assert_same_samples(cleaned, pfica.clean(marked)[0].drop(1))

    cleaned, report = pfica.clean(epochs.set_annotations(None), annotate=True)
    assert 0 < list(cleaned.annotations.description).count("blink") <= report["totals"]["events"]["blinks"]


def test_cuts_trials(raw):
    raw.set_meas_date(1e8).set_annotations(mne.Annotations([2.001, 5, 9], 0, "go"))
    trials, _ = pfica.clean(raw, epochs="go", tmin=-0.25, tmax=1, keep="all")
    assert_same_samples(trials, mne.Epochs(raw, mne.events_from_annotations(raw)[0], None, -0.25, 1, baseline=None))
    assert trials.info["meas_date"] == raw.info["meas_date"]
    np.testing.assert_allclose(trials.annotations.onset, [2, 5, 9], atol=0.002)


@pytest.mark.parametrize("trials, message", [([], "no trial"), ([2, 0, 0], "repeat a trial")])
def test_refuses_trials_that_fif_cannot_hold(raw, trials, message):
    with pytest.raises(ValueError, match=message):
        pfica.clean(trials_of(raw, preload=True)[trials])


def test_takes_names_that_mne_cannot_save(raw):
    raw.rename_channels({raw.ch_names[1]: "Ω1", raw.ch_names[2]: "a:b"}).info.update(bads=["a:b"], description="Ζωή")
    raw.set_annotations(mne.Annotations([2, 5, 9], 0, "刺激;1"))
    trials, report = pfica.clean(raw, channels=raw.ch_names, bad=["Ω1"], epochs="刺激;1", tmin=0, tmax=2)
    assert trials.info["bads"] == ["a:b", "Ω1"] and list(trials.event_id) == ["刺激;1"]
    assert report["channels"][1]["label"] == "Ω1" and "Ω1" in report.page
    assert pfica.clean(trials)[0].event_id == trials.event_id
    with pytest.raises(TypeError, match="cuts a Raw"):
        pfica.clean(trials, epochs="刺激;1", tmin=0, tmax=1)


def test_shows_the_page_in_a_notebook(raw, tmp_path):
    _, report = pfica.clean(raw, html=tmp_path / "page.html")
    shown, _ = DisplayFormatter().format(pickle.loads(pickle.dumps(report)))
    assert unescape(shown["text/html"].split('srcdoc="')[1].split('"')[0]) == (tmp_path / "page.html").read_text()
    assert shown["text/plain"].startswith("<pfica.Report | found ")
    assert list(DisplayFormatter().format(pfica.clean(raw, html=False)[1])[0]) == ["text/plain"]


def test_verifies(raw, path):
    expected = json.loads(command("verify", path, "--json", "--seconds=10"))
    assert pfica.verify(raw, seconds=10)["kept"] == pytest.approx(expected["kept"], abs=1e-4)


@pytest.mark.parametrize("options, error, message", [
    ({"highpass": 100}, pfica.PficaError, "^--highpass 100 is not below half the rate"),
    ({"hihgpass": 1}, pfica.PficaError, "Did you mean --highpass"),
    ({"out_dir": "cleaned"}, TypeError, "out_dir is about files"),
    ({"html": "no/page.html"}, ValueError, "a folder that exists"),
    ({"inst": "eeg.vhdr"}, TypeError, "Raw or Epochs, not str"),
])
def test_names_the_fault(raw, options, error, message):
    with pytest.raises(error, match=message):
        pfica.clean(**{"inst": raw, **options})


def test_finds_the_command_on_the_path_or_says_how_to_install_it(raw, tmp_path, monkeypatch):
    monkeypatch.delenv("PFICA")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(pfica.PficaError, match="pfica was not found.*npm install --global"):
        pfica.clean(raw)
    (tmp_path / "pfica").write_text("#!/bin/sh\nnode\n")
    (tmp_path / "pfica").chmod(0o755)
    with pytest.raises(pfica.PficaError, match="node.*not found\nInstall Node"):
        pfica.clean(raw)


def test_ctrl_c_leaves_no_process_and_no_file(path, tmp_path, temporary):
    # A wrapper, as npm's shim is, whose child takes no hint.
    wrapper, pid = tmp_path / "pfica", tmp_path / "pid"
    wrapper.write_text(f"#!/bin/sh\ntrap '' INT TERM\nsleep 600 &\necho $! >'{pid}~'\nmv '{pid}~' '{pid}'\nwait\n")
    wrapper.chmod(0o755)
    # A background job begins with Ctrl-C ignored.
    script = "import mne, pfica, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    python = subprocess.Popen(
        [sys.executable, "-c", script + "pfica.clean(mne.io.read_raw(sys.argv[1]))", path],
        env={**os.environ, "PFICA": str(wrapper), "TMPDIR": str(temporary)},
        stderr=subprocess.PIPE,
    )
    while python.poll() is None and not pid.exists():
        time.sleep(0.05)
    assert list(temporary.glob("*/raw.fif"))
    python.send_signal(signal.SIGINT)
    assert b"KeyboardInterrupt" in python.communicate(timeout=60)[1]
    # A process that has ended has no program.
    assert not Path("/proc", pid.read_text().strip(), "exe").exists()


def test_spells_options_as_flags():
    options = dict(lambda_=np.float32(4), tmin=-1, bad=np.array(["a,b", "c"]), steady=False, repair=np.False_,
                   montage=Path("a b.elc"), annotate=True, verbose=False, keep=[], q=None, recorded_reference="Cz")
    assert flags_of(options) == ["--lambda=4.0", "--tmin=-1", "--bad=a\\,b,c", "--steady=off", "--no-repair",
                                 "--montage=a b.elc", "--annotate", "--recorded-reference=Cz"]


def test_quotes_for_cmd():
    quoted = map(quoted_for_cmd, ["a&b c", "%PATH%", 'x\\"y', "C:\\dir\\"])
    assert " ".join(quoted) == r'"a&b c" "%%cd:~,%PATH%%cd:~,%" "x\\""y" "C:\dir\\"'
    with pytest.raises(ValueError, match="line break"):
        quoted_for_cmd("a\nb")


def test_has_the_version_of_the_command_and_its_types():
    release = command("--version").strip()
    assert version("pfica") == release and f"pfica-{release}.tgz" in pfica._command.INSTALL
    assert Path(pfica.__file__).with_name("py.typed").exists()
