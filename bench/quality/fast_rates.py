"""Simulated recordings at 1 and 2 kHz, with muscle up to 400 Hz, and line noise with its harmonics."""
import numpy as np

from dipoles import lead_field
from job import Job
from recordings import MONTAGE, Array, Recording, read
from signals import band_pass, energy, settled_band, share_left
from tables import Column, Scores, Table, over_recordings

LABELS = "Fp1 Fp2 F7 F3 Fz F4 F8 FT9 FC5 FC1 FC2 FC6 FT10 T7 C3 Cz C4 T8".split() + (
    "TP9 CP5 CP1 CP2 CP6 TP10 P7 P3 Pz P4 P8 O1 Oz O2".split()
)
RATES_HZ = [1000, 2000]
SEEDS = range(6)
SECONDS = 90
MAINS_HZ = 50
HARMONICS_UV = {1: 20.0, 2: 3.0, 3: 6.0, 5: 3.0, 7: 2.0}
BANDS_HZ = {"slow": (1, 20), "middle": (20, 100), "fast": (100, 400)}
COLUMNS = [
    *(Column(name, f"Left, {low} to {high} Hz", 3) for name, (low, high) in BANDS_HZ.items()),
    Column("lines", "Line noise left", 3),
    Column("kept", "Brain kept", 3),
]


def around(label: str, width_m: float) -> Array:
    """A field that falls with the distance from an electrode."""
    places = MONTAGE.get_positions()["ch_pos"]
    distances_m = np.array([np.linalg.norm(places[other] - places[label]) for other in LABELS])
    return np.asarray(np.exp(-distances_m / width_m))


def brain(rng: np.random.Generator, rate: int) -> Array:
    """Dipoles with a falling spectrum and alpha, and the amplifier's noise."""
    samples = SECONDS * rate
    lead = lead_field(rng, Recording(np.zeros(0), rate, LABELS), ["FCz"])
    hz = np.fft.rfftfreq(samples, 1 / rate)
    spectrum = np.where(hz < 0.5, 0, np.maximum(hz, 3) ** -0.9) * (1 + 2 * np.exp(-((hz - 10) ** 2)))
    eeg = lead @ np.fft.irfft(np.fft.rfft(rng.normal(size=(lead.shape[1], samples))) * spectrum, samples)
    return np.asarray(12 * eeg / eeg.std() + rng.normal(0, 0.7, eeg.shape))


def eyes_and_muscle(rng: np.random.Generator, rate: int) -> Array:
    """Blinks, bursts of four muscles, and two that never rest."""
    seconds = np.arange(SECONDS * rate) / rate

    def bumps(count: int, width_s: float) -> Array:
        return np.asarray(np.exp(-(((seconds - rng.uniform(2, SECONDS - 2, (count, 1))) / width_s) ** 2)).sum(0))

    def muscle(label: str, envelope: Array) -> Array:
        noise = band_pass(rng.normal(size=len(seconds)), rate, (20, 400))
        return np.outer(around(label, 0.025), envelope * noise / noise.std())

    total = np.outer(around("Fp1", 0.06) + around("Fp2", 0.06), 100 * bumps(18, 0.09))
    for label in ["T7", "T8", "F7", "TP10"]:
        total += muscle(label, 80 * bumps(5, 0.4))
    for label in ["FT9", "F8"]:
        total += muscle(label, 15 + 5 * np.sin(0.3 * seconds + rng.uniform(0, 6)))
    return total


def line_noise(rng: np.random.Generator, rate: int) -> Array:
    seconds = np.arange(SECONDS * rate) / rate
    phase = 2 * np.pi * MAINS_HZ * seconds + 2 * np.sin(0.1 * seconds)
    sizes, shifts = rng.uniform(0.3, 1, (len(LABELS), 1)), rng.normal(0, 0.3, (len(LABELS), 1))
    return np.asarray(sum(uv * sizes * np.sin(k * phase + shifts) for k, uv in HARMONICS_UV.items()))


def scores_of(job: Job, rate: int, seed: int) -> Scores:
    rng = np.random.default_rng([rate, seed])
    truth, artifact, lines = (make(rng, rate) for make in (brain, eyes_and_muscle, line_noise))
    [output] = job.runner.clean_recordings("fast", [Recording(truth + artifact + lines, rate, LABELS)])
    cleaned = read(output).data
    left = {
        name: (energy(settled_band(cleaned - truth, rate, hz)) / energy(settled_band(artifact, rate, hz))) ** 0.5
        for name, hz in BANDS_HZ.items()
    }
    kept = share_left(*(settled_band(data, rate, (1, 45)) for data in (cleaned, truth)))
    return {**left, "lines": share_left(cleaned, lines), "kept": kept}


def score(job: Job) -> list[Table]:
    scenes = {f"{rate} Hz, seed {seed}": (rate, seed) for rate in RATES_HZ for seed in SEEDS}
    each = {name: scores_of(job, *scenes[name]) for name in job.chosen(scenes)}
    rows = {
        f"{job.label}, {rate} Hz": over_recordings(one for name, one in each.items() if scenes[name][0] == rate)
        for rate in RATES_HZ
    }
    return [Table("Fast rates", COLUMNS, rows, each)]
