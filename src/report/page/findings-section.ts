import { dot } from "../../linalg/vector.js";
import { counted } from "../../problems/wording.js";
import { isLost } from "../outcome.js";
import { comparisonPlot, thinned } from "../plots/comparison.js";
import { type Content, type Markup, markup } from "../plots/markup.js";
import { divergingColour } from "../plots/palette.js";
import { scalpThumbnail } from "../plots/scalp-map.js";
import { extent } from "../plots/statistics.js";
import { padded, paddedLog } from "../plots/ticks.js";
import { formatPercent } from "../plots/wording.js";
import type { ReportWith } from "../schema.js";
import { CARD_WIDTHS } from "./cards.js";
import { Choices } from "./choices.js";
import type { PageData } from "./data.js";
import type { Finding } from "./findings.js";
import { windowNoun } from "./overview.js";
import { button, menu, note, type Option, section } from "./parts.js";
import { SHELLS, suitsEveryShell } from "./shells.js";
import type { Curves } from "./snippets.js";
import { HIGHEST_HZ, MOST_DECADES } from "./spectra-section.js";

const HEIGHT = 176;
/** With more, the cards alone would fill the page's room. */
const MOST_CARDS = 24;

function picture(
  { title, picture, marks, channel, eventCount }: Finding,
  curves: Curves,
  { briefLabels, unit }: PageData,
): Markup {
  const channels = new Set(marks?.map((mark) => mark.channel) ?? [channel]);
  const where = channels.size === 1 ? briefLabels[[...channels][0]] : "Strongest";
  const size = { width: CARD_WIDTHS.plot, height: HEIGHT, name: `${title}, before and after` };
  // Only counted events are numbered, so that no number here differs from those at the top of the page.
  const number = curves.count < eventCount ? `${curves.count} of ${eventCount}` : eventCount;
  if (picture === "average") {
    const [xs, before, after] = [curves.xs, curves.before, curves.after].map(thinned);
    const x = { range: extent(xs), title: "Time (s)" };
    const y = { range: padded(extent([...before, ...after])), title: `${where} (${unit})` };
    return comparisonPlot({
      ...size,
      title: eventCount === 1 ? "One event" : eventCount > 1 ? `Average of ${number}` : "Average",
      x,
      y,
      xs,
      before,
      after,
    });
  }
  const end = curves.xs.findLastIndex((hz) => hz <= HIGHEST_HZ) + 1;
  const [xs, before, after] = [curves.xs, curves.before, curves.after].map((values) => values.subarray(1, end));
  const [lowest, highest] = extent([...before, ...after].filter((value) => value > 0));
  const range = paddedLog([Math.max(lowest, highest / 10 ** MOST_DECADES), highest]);
  const x = { range: [0, extent(xs)[1]] as const, title: "Frequency (Hz)" };
  const y = { range, log: true, title: `${where} (${unit}²/Hz)` };
  const heading = eventCount > 1 ? `Spectrum of ${number}` : marks ? "Spectrum at its peaks" : "Spectrum";
  return comparisonPlot({ ...size, title: heading, x, y, xs, before, after });
}

/** What the method left in may still have gone with something else, so its words are held against the signal. */
export function withMeasuredFate(finding: Finding, curves: Curves | null): Finding {
  if (finding.removed || finding.picture !== "average" || !curves) return finding;
  const [before, after] = [curves.before, curves.after].map((values) => values.map((value) => value || 0));
  const kept = Math.max(0, dot(after, before) / dot(before, before));
  if (!isLost({ kept })) return finding;
  const text = `The rest of the cleaning leaves ${formatPercent(kept)} of its average. ${finding.text}`;
  return { ...finding, verdict: "Not removed itself", text };
}

function card(finding: Finding, place: number, curves: Curves | null, data: PageData): Markup {
  const { id, names, title, colour, removed, verdict, text, map } = finding;
  const scores = { name: `Map of ${title}`, values: map, quantity: "Size", limit: 1 };
  const hasDrawer = data.windows.some(({ components }) => components.some(({ group }) => group === id));
  return markup`<article class="card finding" data-group="${id}">
    <h3><span class="kind" style="--kind:${colour}">${title}</span>
      ${names.length > 0 && markup`<label><input type="checkbox" name="${place}"${removed && " checked"}> Remove <code>${names[0]}</code></label>`}</h3>
    <div class="panels"><div class="panel">${curves ? picture(finding, curves, data) : markup`<p class="absent">No event to average</p>`}</div>
      ${map.length > 0 && markup`<div class="panel">${scalpThumbnail(data, scores, CARD_WIDTHS.map, HEIGHT)}</div>`}</div>
    <p><strong>${verdict}.</strong> ${text}</p>
    ${hasDrawer && markup`<button type="button" class="link opener interactive" aria-expanded="false">Components</button>`}
  </article>`;
}

function mapNote({ labels, positions }: PageData): Content {
  const unplaced = positions.filter((position) => position === null).length;
  if (unplaced === 0) return null;
  return note(
    unplaced > labels.length / 2
      ? markup`${unplaced === labels.length ? "No channel has" : "Too few channels have"} a known position, so scores
        are shown by channel. For scalp maps, give the electrodes' positions with <code>--montage</code>.`
      : `The maps lack ${counted(unplaced, "channel")} without a known position.`,
  );
}

/** The browser moves it beneath the card that is opened, and fills it with that card's components. */
function drawer({ windows }: PageData): Markup {
  const orders: Option[] = [
    ["size", "Largest first"],
    ["time", "By time"],
  ];
  const hasTwins = windows.some(({ components }) => components.some(({ twins }) => twins.length > 0));
  return markup`<div id="components" class="drawer" hidden>
    <p class="caption">A component is one window's curve, with a score for each channel. It is drawn at its strongest channel:
      <strong>black</strong> as it is subtracted, and <strong class="grey">grey</strong> without the roughness penalty.</p>
    <div class="controls">${menu("order", "Order", orders)}
      <span>${button("previous-page", "←", "Previous page")}${button("next-page", "→", "Next page")}</span>
      <label${!hasTwins && " hidden"}><input type="checkbox" id="twins" checked> A tick also applies to the same artifact in an overlapping window</label>
      <output id="page"></output>
    </div>
    <div id="cards" class="cards"></div></div>`;
}

export function findingsSection(
  report: ReportWith<unknown>,
  findings: readonly Finding[],
  curves: readonly (Curves | null)[],
  data: PageData,
  remarks: string,
): Content {
  if (findings.length === 0) return null;
  const leftOut = report.totals.components - data.windows.flatMap(({ components }) => components).length;
  const shellMenu = !suitsEveryShell(data.command) && menu("shell", "Quoted for", Object.entries(SHELLS));
  return section(
    "findings",
    "What was found",
    markup`<p class="caption">Each curve is measured from the recording, and again after all the cleaning. ${remarks}
      One-off events are taken at their own strongest channel.
      Maps are relative to the strongest channel, from <strong style="color:${divergingColour(0)}">−1</strong> through
      white to <strong style="color:${divergingColour(1)}">+1</strong>; the nose points up.</p>
    ${mapNote(data)}
    <div id="groups" class="cards">${findings.slice(0, MOST_CARDS).map((finding, k) => card(finding, k, curves[k], data))}${drawer(data)}</div>
    ${findings.length > MOST_CARDS && note(`The JSON report has ${findings.length - MOST_CARDS} more.`)}
    ${leftOut > 0 && note(`To keep this page small, it lists the components of the ${counted(data.windows.length, windowNoun(report))} with the largest removals. The other ${counted(leftOut, "component")} count in the cards and the timeline, and a card's tick applies to them too.`)}
    <div id="rerun" class="rerun interactive">
      <div class="command"><code id="command">${new Choices(data).command()}</code>${shellMenu}${button("copy-command", "Copy")}${button("reset", "Reset")}</div>
      <p class="caption">The ticks change this command, not the file. Run it from the same folder to clean again.</p>
    </div>`,
  );
}
