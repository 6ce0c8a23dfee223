import { MARKED_IN_SIDECAR } from "../cleaning/channels/fault.js";
import type { Stage } from "../cleaning/method.js";
import { idleSettingWarnings } from "../cleaning/resolve-settings.js";
import type { Run } from "../cleaning/run.js";
import type { WindowResult } from "../cleaning/stages.js";
import { type Findings, faultsIn } from "../cleaning/step.js";
import type { Measures } from "../cleaning/subtraction.js";
import { squaredDeviations } from "../cleaning/variance.js";
import type { Channel, RecordedEvent } from "../formats/recording.js";
import { quantile } from "../linalg/quantile.js";
import { dot, sum } from "../linalg/vector.js";
import { warnIf } from "../problems/warn-if.js";
import type { Warning } from "../problems/warnings.js";
import { counted, percent } from "../problems/wording.js";
import { VERSION } from "../version.js";
import { BrainLossTally, describeRhythms } from "./brain-loss.js";
import { describeWindow } from "./describe-window.js";
import { EventTally } from "./events.js";
import { KeptSpikes } from "./kept-spikes.js";
import {
  badSpanEvents,
  describeBadSpans,
  describeConditions,
  leftoverWarnings,
  usableShare,
  withMarks,
} from "./leftovers.js";
import type { Report, ReportEvent, ReportWindow, ReportWith } from "./schema.js";
import { Totals } from "./totals.js";

/** Gathers a report while the windows pass. */
export class ReportBuilder<Windows extends Iterable<ReportWindow> & { push(window: ReportWindow): void }> {
  private readonly totals = new Totals();
  private readonly events: EventTally;
  private readonly brainLoss: BrainLossTally;
  private readonly keptSpikes: KeptSpikes;
  /** For each window, the variance of what was removed and is no plain artifact. */
  private readonly unexplained: number[] = [];

  /** `windows` is where they are kept: an empty array, or a spool. */
  constructor(
    private readonly run: Run,
    private readonly windows: Windows,
  ) {
    this.events = new EventTally(run);
    this.keptSpikes = new KeptSpikes(run.settings);
    this.brainLoss = new BrainLossTally(run);
  }

  add(result: WindowResult): void {
    const window = describeWindow(this.run, this.totals.windows, result);
    this.events.add(this.totals.windows, result);
    this.brainLoss.add(this.totals.windows, result);
    this.keptSpikes.add(this.totals.windows, result);
    this.unexplained.push(unexplainedVariance(result));
    this.windows.push(window);
    this.totals.add(window);
  }

  /** What `--annotate` adds to the output, by onset. */
  addedEvents({ badSpans }: Measures): RecordedEvent[] {
    const events = [...this.events.blinks(), ...badSpanEvents(badSpans, this.run.recording)];
    return events.sort((a, b) => a.onsetSeconds - b.onsetSeconds);
  }

  /** The measures and the writer's warnings exist from the subtract stage on. */
  build(stage: Stage, measures?: Measures, writerWarnings: readonly Warning[] = []): ReportWith<Windows> {
    const { input, settings, recording, plan, findings } = this.run;
    const { variance, badSpans } = measures ?? {};
    const faults = faultsIn(findings);
    const events = this.events.events();
    const countOf = (kind: ReportEvent["kind"]): number => events.filter((event) => event.kind === kind).length;
    return {
      format: "pfica-report",
      formatVersion: 1,
      version: VERSION,
      stage,
      input: {
        name: input.name,
        sha256: input.sha256,
        format: input.recording.format,
        ...(input.sidecarsSha256 && { sidecarsSha256: input.sidecarsSha256 }),
      },
      output: null,
      settings,
      rate: recording.rateHz,
      samples: recording.sampleCount,
      channels: recording.channels.map((channel, index) => ({
        ...describeChannel(channel),
        varianceRemoved:
          variance && channel.role === "eeg" ? variance.shareRemovedFrom(recording.eegChannels.indexOf(index)) : null,
        ...describeStatus(
          channel,
          faults.find((fault) => recording.eegChannels[fault.channel] === index),
        ),
      })),
      warnings: withOneOfStaying([
        ...new Set([...input.recording.warnings, ...recording.warnings]),
        ...idleSettingWarnings(settings, input.recording.format === "csv"),
        ...findings.flatMap(({ warnings }) => warnings),
        ...plan.warnings,
        ...this.keptSpikes.warnings(),
        ...this.gridWarnings(),
        ...(measures
          ? [
              ...this.brainLoss.warnings(measures),
              ...this.varianceWarnings(measures),
              ...leftoverWarnings(measures.badSpans, this.run),
            ]
          : []),
        ...writerWarnings,
      ]),
      totals: {
        ...this.totals.reported(recording.sampleCount / recording.rateHz, variance?.shareRemoved() ?? null),
        events: {
          blinks: countOf("blink"),
          glances: countOf("glance"),
          pops: countOf("pop"),
          bursts: countOf("burst"),
        },
        ...(badSpans && { usableShare: usableShare(badSpans, recording) }),
      },
      steady: findings.flatMap(({ steady = [] }) => steady),
      ...(badSpans && { badSpans: describeBadSpans(withMarks(badSpans, recording), recording) }),
      ...(measures && {
        protectedSpans: describeBadSpans(measures.protectedSpans, recording),
        rhythms: describeRhythms(measures.rhythms, this.run),
      }),
      events,
      ...(badSpans && this.run.epochs && { conditions: describeConditions(badSpans, this.run) }),
      windows: this.windows,
    };
  }

  /** Only where two windows in three lose more than they keep, and blinks, muscle, hum and the like do not account for it. */
  private varianceWarnings({ variance }: Measures): Warning[] {
    const share = variance.shareRemoved();
    return warnIf(
      share > 0.5 && quantile(this.unexplained, 1 / 3) > variance.varianceLeft(),
      "most-variance-removed",
      `${percent(share)} of the variance was removed, and plain artifacts such as blinks do not explain it. Look at the components and traces (--html) to see that it was all artifact.`,
    );
  }

  private gridWarnings(): Warning[] {
    const { windows, windowsOnGridEdge: onEdge } = this.totals;
    if (onEdge === 0) return [];
    const where = windows === 1 ? "" : ` in ${onEdge} of ${counted(windows, "window")}`;
    return [
      {
        code: "minimum-on-grid-edge",
        message: `The best λ lies on the edge of the grid${where}. Look at the other relative minima with pfica tune, and try a wider --grid or a fixed --lambda.`,
      },
    ];
  }
}

export function describeChannel({
  label,
  role,
  reason,
  unit,
  rateHz,
}: Channel): Omit<Report["channels"][number], "varianceRemoved"> {
  return { label, role, reason, unit, rate: rateHz };
}

function describeStatus(
  { role, isMarkedBad }: Channel,
  fault: NonNullable<Findings["faults"]>[number] | undefined,
): Pick<Report["channels"][number], "status" | "statusReason" | "repaired"> {
  if (fault) return { status: "bad", statusReason: `${fault.kind}: ${fault.reason}`, repaired: fault.isRepaired };
  if (role === "eeg") return { status: "good", statusReason: null, repaired: false };
  const isBadEeg = role === "excluded" && isMarkedBad;
  return isBadEeg ? { status: "bad", statusReason: `marked: ${MARKED_IN_SIDECAR}`, repaired: false } : {};
}

/** Summed over the channels. `movement` is what no other kind fits. */
function unexplainedVariance({ components, verdicts }: WindowResult): number {
  return sum(
    verdicts.map(({ remove, kind }, place) => {
      const { scores, curve } = components[place];
      const isUnexplained = remove && (kind ?? "movement") === "movement";
      return isUnexplained ? (dot(scores, scores) * squaredDeviations(curve)) / curve.length : 0;
    }),
  );
}

/** The steps, the method and the bad spans may each see an artifact stay. It is one thing to act on. */
function withOneOfStaying(warnings: readonly Warning[]): Warning[] {
  const [first, ...more] = warnings.filter(({ code }) => code === "artifact-stays");
  return warnings
    .filter((warning) => !more.includes(warning))
    .map((warning) =>
      warning === first ? { ...first, message: [first, ...more].map(({ message }) => message).join(" ") } : warning,
    );
}
