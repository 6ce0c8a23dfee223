// What users of MNE and EEGLAB type, and what does the same here.

export const NO_INTERVAL =
  "Here a baseline is a calibration recording, and no interval. For trials give --epochs, --tmin and --tmax, and subtract their baseline in MNE or EEGLAB";

/** By the name of a flag or a setting, in lower case and without hyphens or underscores. */
const ADVICE: readonly [names: RegExp, advice: string][] = [
  [
    /^(notch(filter|freqs?)?|line(freq(uency)?|noise)|powerline\w*|cleanline|zapline)$/,
    "Line noise is removed by default, without a notch. --mains 50 or 60 names its frequency",
  ],
  [/^(lfreq|locutoff|lowcut(off)?|hpf?|highpassfilter)$/, "Give --highpass"],
  [/^(hfreq|hicutoff|highcut(off)?|lpf?|lowpassfilter)$/, "Give --lowpass"],
  [/^(filter|band(pass)?)$/, "Give the band like --highpass 0.1 --lowpass 40"],
  [/^((re)?ref(channels)?|rereference|(set)?eegreference|car)$/, 'Give --reference average, or names like "M1,M2"'],
  [/^(resample|downsample|decim(ate)?)$/, "pfica keeps the rate. Resample afterwards"],
  [/^(sfreq|srate|fs|samplingrate)$/, "Give --rate, which only a text file needs"],
  [/^(bads|badchannels)$/, 'Give --bad, like --bad "T7,T8"'],
  [/^interp(olate(bads)?)?$/, "Give --repair"],
  [/^(picks?|chanind)$/, "Give --channels"],
  [
    /^(drop(channels)?|nochannel|eog|ecg)$/,
    "Give --exclude to leave channels as they are. pfica info shows their roles",
  ],
  [/^(events?(ids?)?|triggers?)$/, "Give --epochs with the events' labels, and --tmin and --tmax"],
  [/^(chanlocs|(set)?montage|locs)$/, "Give --montage with a file of positions"],
  [
    /^(ica|runica|iclabel|ncomponents|asr)$/,
    "pfica finds and judges components itself. --strength, --keep and --remove steer it",
  ],
  [/^overwrite$/, "Give --force"],
  [/^(njobs|threads)$/, "Give --jobs"],
];

export function adviceOnName(name: string): string | undefined {
  const bare = name.replace(/[-_\s]/g, "").toLowerCase();
  return ADVICE.find(([names]) => names.test(bare))?.[1];
}

/** For a value of --reference that is no channel of the recording. */
export function adviceOnReference(name: string): string | undefined {
  if (/^(avg|ave|car|mean|common|\[\s*\])([\s_-]*(average|ref\w*))*$/i.test(name)) return "Give --reference average";
  if (/mastoid|^linked|^ears$|^[AM]1[\s+]/i.test(name)) return 'Name the two channels, like --reference "M1,M2"';
  return /^(rest|infinity|csd|laplacian)$/i.test(name) ? "pfica takes average, or the mean of channels" : undefined;
}
