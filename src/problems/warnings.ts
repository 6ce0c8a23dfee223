/** Every warning's code and what it means. Codes are public: add to them, and never rename one. */
export const WARNINGS = {
  // EDF and BDF
  "eeg-at-other-rate": "Some EEG channels have another rate than most. They are copied, not cleaned.",
  "record-count-mismatch": "The file is shorter or longer than its header says. The whole records present are used.",
  "unreadable-start-time": "The header's start date or time is no valid one. A placeholder is written for it.",
  "doubtful-time-stamps": "Time stamps of records are missing, run backwards, or jump in a file called continuous.",
  "unreadable-annotation": "An annotation does not follow EDF+. It gives no event, and its bytes are copied.",
  "channel-without-scale": "A channel's physical or digital limits are equal or unreadable. It is copied, not cleaned.",
  "rate-overruled": "`--rate` differs from the rate in the file's header, and is used in its place.",
  "range-widened": "A channel's range had to be widened so far that its step became coarser. Nothing is clipped.",
  "header-made-ascii": "A header field held letters outside ASCII, which EDF forbids. They were replaced.",
  "channels-not-written":
    "Columns of text or time, or channels at a rate that fits no record, are not in the EDF or BDF.",
  "label-changed": "A label was shortened or respelled for the 16 ASCII characters of EDF or BDF, or numbered for FIF.",
  "coarse-step": "A channel spans so much that the integers of EDF or BDF round it noticeably.",
  "status-bits-lost": "BioSemi's Status channel was written to EDF, which holds its 16 trigger bits alone.",
  "missing-samples-filled": "EDF and BDF cannot mark a sample as missing. It was filled in, and in EEG annotated.",
  "unit-unknown": "The EEG has no unit. In EDF or BDF other programs may assume volts; other formats get µV.",
  "record-padded": "No record length divides the data, so samples were added at the end and annotated.",
  "rate-rounded": "The header of EDF or BDF cannot hold the rate exactly. The nearest that it can is written.",
  "unsigned-samples":
    "The header's digital range is that of unsigned integers, which EDF forbids. They are read as such.",

  // BrainVision, EEGLAB and FIF
  "stale-link": "A header names a file that is not there, or seems to be another recording's, as after renaming.",
  "sample-count-mismatch": "The data file holds another number of samples than its header says, or ends early.",
  "ica-activations-dropped":
    "The stored ICA activations do not fit the cleaned EEG, and are left out. The weights stay.",
  "stale-ica-weights": "The dataset's ICA weights stay, though they describe the EEG before it was cleaned.",
  "unapplied-projector": "A FIF file holds a projector for the EEG that is not applied. The EEG is read without it.",
  "lost-in-conversion": "The output's format has no place for something that the input holds.",

  // Tables and trials
  "reading-assumed": "Values alone decided how something is read, and another reading is plausible. Check it.",
  "start-date-ambiguous": "Day and month of the start could be either way round, so only the time of day is kept.",
  "last-line-cut-off": "The last line of a table is incomplete. It is not read, and stays in the output as it was.",
  "rate-mismatch":
    "The rate that is used differs by more than 2% from what the file, its time stamps or its sidecar say.",
  "time-unit-assumed": "The time column has no unit, and another reading of it is plausible. Check the rate.",
  "rows-without-eeg": "Other sensors have rows of their own between those of the EEG. Those rows are no samples.",
  "time-breaks": "The time column jumps, as after a pause or between trials. No window crosses a jump.",
  "samples-lost": "The time column skips less than 0.1 s. The samples are cleaned as if they followed each other.",
  "roles-from-values": "Values alone told which channels are EEG. Check the choice.",
  "left-out-of-table":
    "A table written from another format has no place for something, such as the units or the start.",
  "trials-dropped": "Trials that run over an end of the recording or a gap are left out.",
  "impossible-events": "Events have no time, lie after the last sample, or are in a file that cannot be read.",
  "time-zero-lost": "The format, or the program that reads it, does not keep the time zero of trials or of an average.",
  "left-out-of-trials": "Channels at another rate than the EEG's are not written with the trials.",

  // BIDS
  "bids-format-not-read": "Only in reports of 1.0.0, which read no BrainVision or EEGLAB recordings in a dataset.",
  "declared-channel-missing":
    "channels.tsv names a channel that the recording lacks, so its type or mark has no effect.",
  "unreadable-sidecar": "A sidecar is damaged or was not fetched. The recording is read without it.",

  // Settings and outputs
  "flag-without-effect": "A flag can have no effect beside the other settings, or on this file.",
  "left-out-of-baseline":
    "A file of `--pool` or `--baseline` is damaged, or has another set-up than most. It is not used.",
  "stale-output": "An output of an earlier run is still there. pfica cannot vouch for it, so it was not deleted.",

  // Cleaning
  "bad-channels": "Some channels are dead, noisy, unrelated to the others, popping or bridged, and are not repaired.",
  "eeg-left-out": "A channel behaves like EEG, but its name is no electrode's. It is copied, not cleaned.",
  "positions-not-used": "The file's own positions contradict the standard names. The names place the channels.",
  "no-positions":
    "Bad channels cannot be repaired, as the electrodes' positions are not known. They are left as they are.",
  "reference-not-cleaned": "A channel of `--reference` could not be cleaned, and brings its artifacts into all others.",
  "recording-unusable": "Too many channels are bad to repair them from the others.",
  "mains-mismatch": "The hum is plainly at another frequency than `--mains` or the sidecar says. The data decide.",
  "artifact-stays": "A large artifact was seen that cannot be removed safely. It is still in the output.",
  "brain-may-be-removed":
    "A rhythm lost over a fifth of its power, or much was removed that looks like sleep or discharges.",
  "no-baseline": "There is too little unbroken EEG to tell blinks, movement and muscle from brain. They stay.",
  "too-few-channels":
    "With fewer than four distinct EEG channels, blinks, movement and muscle cannot be told from brain. They stay unless asked for.",
  "unclear-pattern": "Sharp events recur, and may be epileptic spikes. They were kept.",
  "baseline-not-quiet": "Large slow waves never pause, so they count as the baseline and mostly stay.",
  "channel-without-baseline": "A channel is flat or missing in most of the baseline. It is copied, not cleaned.",
  "flat-channel": "A channel holds one value, throughout or for a while. It is left out of the fit there and copied.",
  "missing-samples": "Cells are empty, NaN or infinite. They stay as they were, and a long gap is left out of the fit.",
  "nearly-all-marked": "The input's own bad marks leave too little to learn from. It is cleaned as if it had none.",
  "stretch-not-cleaned": "A stretch is too short, or has too few usable channels, to be cleaned. It is copied.",
  "most-variance-removed": "More than half of the variance was removed. Check that it was all artifact.",
  "drift-or-hum": "Drift or mains hum is most of the signal. `--method paper` takes it for components: filter first.",
  "minimum-on-grid-edge": "The best λ is the first or last of the grid, so a better one may lie outside it.",
} as const;

export type WarningCode = keyof typeof WARNINGS;

export interface Warning {
  readonly code: WarningCode;
  /** The finding, its likely cause, and what to try. */
  readonly message: string;
}
