// Every constant of the automatic method that was chosen rather than derived, in the order of docs/automatic-method.md.
// bench/quality/README.md names the recordings that they were chosen on. Each line gives the unit, unless the name does, and
// the reason. A likeness is a squared cosine between whitened topographies.
export const BANDS = {
  centresHz: [0.625, 1.25, 2.5, 5, 10, 20, 40, 80, 160], // octaves of the alpha rhythm, which so has a band to itself
  slowHz: { from: 1, to: 6 }, // above drift and below alpha, where movement and electrode pops stand out
  sharpHz: { from: 1.5, to: 10 }, // where blinks and saccades stand out as brief events
  roughHz: { from: 24, to: 250 }, // muscle, above most beta; higher up, the top band is taken to go on as it began
  oversampling: 1.3, // samples to a coefficient: room for the sidebands that a changing gain gives a band
} as const;

export const HUM = {
  lowestHz: 40, // a lower line may be a rhythm
  mostLines: 8, // the mains, its harmonics and their aliases
  halfWidthHz: 0.5, // holds a line whose frequency wanders
  surroundingsHz: 5, // to either side: wide against a line, narrow against the spectrum's slope
  prominence: 20, // × the power of the surroundings, which noise does not reach
  share: 0.25, // of the other power above `muscleFromHz`: weaker hum is just part of the baseline
  muscleFromHz: 20, // where hum would be taken for muscle
} as const;

export const EXCERPT = {
  fewestSeconds: 0.9, // a second, less what cutting to a fast length takes
  shortestTrialSeconds: 0.4, // where there are many: it holds a blink
  driftSeconds: 2.5, // from this length on, a slope is set aside as drift
  pieceSeconds: 6, // a window with its margins, so that both lose as much with their trend
  lowSeconds: 240, // bounds time and memory, and still holds many blinks and slow waves
  wideSeconds: 36, // the bands above alpha have more samples to a second, and need fewer seconds
  piecesForScale: 3, // the fewest whose median ignores a loud one
  wholeShare: 1 / 3, // of the pieces: channels are given up, the most often dead first, until so many are whole
  sizeRange: 3, // × the median channel's size: others are scaled back to that, so that none outweighs the rest
} as const;

export const BASELINES = {
  powerRange: 3, // of slow waves within one baseline: about that from one stage of sleep to the next
  mostSlow: 3, // bounds the time: light, middle and deep
  fewestSeconds: 20, // a state that is seen for less shares its neighbour's baseline
} as const;

export const QUIET = {
  share: 0.2, // of the time: trusted to be at rest even where artifacts are dense
  range: 1.5, // × the power of that share: takes in ordinary EEG, which the quietest moments understate
  rounds: 4, // of whitening by the quiet moments and finding them anew, as the first goes by raw power
  slowPowerSeconds: 0.1, // over which power is averaged: about a blink's rise
  roughPowerSeconds: 0.05, // the same above alpha, where bursts are shorter
  leastRoughHz: 80, // the rough signal is thinned for speed, but keeps several samples to such an average
  roughSamples: 40, // and so many for each channel, for a steady covariance
} as const;

/** Shares of the mean variance that are added to each channel's. The rougher an estimate, the more it needs. */
export const RIDGE = {
  band: 0.005, // little, as the LCMV filters gain most from the weak directions
  chance: 0.05, // keeps a nearly empty direction from standing out
  search: 0.1, // the search for quiet moments and events starts from few samples
  shape: 0.2, // the covariance stands in for another band's, or comes from a lone trial
} as const;

/** Heights of an event, in standard deviations of its curve at rest. */
export const DEVIATIONS = {
  fitted: 3, // a topography is fitted to the samples above this, which noise seldom reaches
  gate: 3.5, // a known pattern begins to be removed: low, as its topography is evidence already
  gateRamp: 2, // and is removed in full so much higher, so that nothing jumps at the threshold
  counted: 4.5, // an event counts, for a new pattern or as a spike: clear of the noise of some minutes
  artifact: 7, // the usual event of a pattern: brain waves reach about 6
  lone: 8, // the same for the single event of a lone trial, which nothing confirms
} as const;

export const EVENT = {
  reachSeconds: 0.55, // the slow flanks of a blink or saccade reach this far from its sharp part
  fadeSeconds: 0.15, // of the gate, so that it cuts no step into the signal
  pauseSeconds: 0.2, // half a blink: what lies closer to a peak is the same event
  spikeReachSeconds: 0.3, // a spike comes up to this long before its slow wave
  longestSeconds: 1.5, // longer events are movement, whose topography differs each time
  briefShare: 0.5, // of a pattern's events, which must usually be no longer
  briefShareOfBlinks: 0.2, // fewer, as blinks also come in flurries
} as const;

export const PATTERN = {
  secondsPerEvent: 10, // a pattern returns so often, as blinks do
  enoughEvents: 4, // but no more events are asked of a longer recording, so that rare blinks count too
  apartSeconds: 3, // closer peaks may be one movement, and do not show that a pattern returns
  peakPower: 1.3, // × the quiet power: low, as one direction adds little to the power of many channels
  votingLikeness: 0.3, // above it two peaks vote for each other: low, as each is noisy
  memberLikeness: 0.5, // above it a pattern has used a peak up, being most of it
  eventShare: 0.6, // of a moment's excess power: an event is mostly its own pattern
  mostTries: 8, // groups of peaks: bounds the time, and the later ones are the rarer
  refinements: 5, // bounds the time where a topography does not settle
  settledLikeness: 0.999, // to the round before: under 2°
  knownLikeness: 0.8, // to the patterns of lighter states: above it a pattern is one of those again
  misfitShare: 0.02, // of a source's energy may lie outside its topography, which is never known exactly
  companionLagsSeconds: [-0.2, -0.1, -0.05, 0, 0.05, 0.1, 0.2], // the eyeball moves within a blink's length of the lid
  companionEnergy: 4, // × that of the next candidate, which stands for chance
  mostLeak: 3, // × the variance that the band above predicts: more, between events, is artifact too
} as const;

/** Chance is the energy that the strongest direction of quiet EEG reaches. */
export const CHANCE = {
  seconds: 3, // the span that it is stated for: the default window
  growth: 0.75, // a power of the span, below 1 as a longer one has fewer chance peaks to a second
  spans: 12, // enough for a median, at an eigenproblem each
  scatterChannels: 2, // so few channels double it: the strongest of few directions scatters more from span to span
  overfitSeconds: 7, // so little quiet time doubles it: a covariance fits its own samples better than others
  artifactDirections: 6, // the most that artifacts are taken to fill of the slow signal, so that the next is the brain's
  restlessRatio: 10, // × the energy of that next direction: waking EEG has up to about 7
} as const;

export const LONE = {
  belowSeconds: 8, // with less, the quiet moments are too few to give a covariance of slow waves
  mostArtifacts: 3, // directions of one band, or single events: a short trial has room for few
  chanceRatio: 9, // chance, × the energy of the first direction that is surely the brain's: above waking EEG's 7
  certainRatio: 25, // × that energy: at about three times chance, the trial does hold an artifact
  chanceRatioWhenCertain: 2.5, // lower, as the artifact's weaker parts then count too
  electrodeLikeness: 0.65, // above it an event is put down to one electrode, whose topography is known better
} as const;

/** In units of chance. */
export const ENERGY = {
  removed: 2.8, // well above 1, as waking EEG has louder moments than its quiet ones
  secondaryShare: 0.6, // of that, where another direction is removed: they are likely parts of one artifact
  listedShare: 0.75, // of that: near misses are listed as kept, so that `--remove` can name them
  caution: { gentle: 2.5, normal: 1, strong: 0.6 }, // the factor of each `--strength`; strong stays above chance
  fewChannels: 10, // among more, chance seldom lies along a known topography, which so needs less
  mostDirections: 10, // in a window: bounds the time, and the brain that can go with them
} as const;

/** When a known topography takes the place of a direction that stands out. */
export const MATCH = {
  electrodeAllowance: 1, // the energy that it may leave unexplained, in units of chance
  patternAllowance: 3, // more, as a recurring pattern is likelier than any one electrode
  leastInside: 0.6, // likeness to the directions that stand out: it lies mostly among them
  leastNew: 0.03, // of its power lies outside the topographies already taken: less is mostly their error
} as const;

/** Of the reference. */
export const POP = {
  fewestChannels: 4, // fewer are often alike by chance
  edgeSeconds: 0.02, // to either side: a whole cycle of the mains, or nearly
  deviations: 8, // of such jumps: the brain's reach about 5
  commonShare: 0.95, // of the jump's power is the same on all channels: a field of the brain varies more
  holdSeconds: 0.2, // to either side, over which the level is compared too: longer than a spike or a heartbeat
  held: { from: 0.5, to: 1.5 }, // × the jump: a spike has less, and the flank of a slow wave more
  decaySeconds: 1, // of the amplifier's high-pass
} as const;

export const TRANSIENT = {
  bsplinesPerSecond: 18, // enough for the slow signal, at a fraction of the cost of the paper's 77
  cutoffsHz: [9, 8, 7], // the default grid of λ, which stays below the centre of the alpha band
  cutoffOrder: 8, // of the low-pass filter at λ's cutoff: steep, to spare alpha
  cutoffSlack: 1.05, // × the cutoff: a band centred barely above it still has a part
} as const;

export const CURVE = {
  leakMargin: 2, // × the baseline's leak through a filter, as the brain is not stationary
  alphaLeakMargin: 8, // alpha is least so
  powerCycles: 0.25, // of a band's centre, over which power is averaged: short, so that a step stays sharp
  shortestPowerSeconds: 0.03, // but long enough for a steady gain in the fast bands
  restSeconds: 0.25, // over which a curve has to be still to rest: longer than the turn of a slow wave
  levelSpreads: 5, // from its usual level, for a channel to be put back there: steady drift reaches 2
  rounds: 2, // of estimating anew, each curve given the others and its rest given its level: few, as each window pays
} as const;

/** Loudness is a channel's standard deviation. */
export const LOUDNESS = {
  seconds: 1, // over which it is taken: in less, an artifact often cancels a brain wave, and is rightly removed
  stepSeconds: 0.25, // from one such span to the next
  hz: { from: 1, to: 45 }, // where EEG is read: drift below and hum above would mask what is added
  mostInBand: 1.2, // × the input's: in a second, chance lets a sound removal reach about so much
  most: 1.35, // the same unfiltered, where slow waves give chance more room
  reachSeconds: 0.75, // to either side: what the unfiltered channel, and a window's end, are compared with
  endSeconds: 0.5, // at each end of a window: the default cross-fade
  mostAtEnd: 3, // × the channel's deviation there: clear of the 2.5 of a blink that fills the cross-fade
  aim: 0.97, // of a limit: a step aims inside, so that few are needed
  steps: 100, // bounds the time
  rounds: 20, // over the channels, as a change to one shows in the others where they share an average reference
} as const;

export const KIND = {
  electrodeShare: 0.9, // of a topography's power on one channel: a field through the skull is wider
  blinkSkewness: 0.5, // halfway: a blink goes one way (1), where a saccade's steps and a sway go both (0)
  sidewaysShare: 0.5, // of the eyes' field: a blink has next to none
} as const;

/** Sharpness is an event's height around 10 Hz, as a share of that below. */
export const SPIKE = {
  popSharpness: 0.3, // from here a pattern may be a pop: well below the 0.45 of a step
  fieldLikeness: 0.3, // between a topography and that of its edges: one source has over 0.6, and two have under 0.2
} as const;

export const VERDICT = {
  fewestChannels: 4, // with fewer, a large brain wave has nearly the topography of any artifact
  negligibleSize: 0.5, // × quiet EEG's deviation: what stays below it on every channel is not worth a line
  blinkSeconds: 0.4, // without electrode names, a lone event that goes one way for less is called a blink
  blinkSkewness: 0.8, // and how far one way: more than is asked of a pattern, as nothing confirms it
} as const;
