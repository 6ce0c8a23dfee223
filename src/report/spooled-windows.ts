import { Spool } from "../formats/io/spool.js";
import type { Span } from "../formats/recording.js";
import { sum } from "../linalg/vector.js";
import { ABRIDGEMENTS, abridged, RESERVED_SHARE, WINDOW_BUDGET_BYTES } from "./budget.js";
import { type Claim, claimOf, leadingClaims } from "./claim.js";
import type { ReportWindow } from "./schema.js";

/** A report's windows, kept out of memory as JSON. Where they outgrow the budget, they are abridged when first read. */
export class SpooledWindows implements Iterable<ReportWindow> {
  private readonly spool = new Spool();
  private readonly spans: Span[] = [];
  private claims: Claim[] = [];

  constructor(private readonly budgetBytes: number = WINDOW_BUDGET_BYTES) {}

  push(window: ReportWindow): void {
    const place = this.spans.length;
    this.store(window, place);
    this.claims.push(claimOf(window, place, this.spans[place].length));
  }

  *texts(): Generator<string> {
    this.abridge();
    for (const place of this.spans.keys()) yield this.textAt(place);
  }

  *[Symbol.iterator](): Generator<ReportWindow> {
    for (const text of this.texts()) yield JSON.parse(text);
  }

  close(): void {
    this.spool.close();
  }

  private store(window: ReportWindow, place: number): void {
    const bytes = Buffer.from(JSON.stringify(window));
    this.spans[place] = { start: this.spool.size, length: bytes.length };
    this.spool.write(bytes);
  }

  private textAt(place: number): string {
    return this.spool.read(this.spans[place].start, this.spans[place].length).toString();
  }

  /** By one degree at a time, the smallest removals first, until they fit. */
  private abridge(): void {
    const { claims, spans, budgetBytes } = this;
    const yielding = leadingClaims(claims).slice(leadingClaims(claims, RESERVED_SHARE * budgetBytes).length);
    let excess = sum(claims.map(({ bytes }) => bytes)) - budgetBytes;
    for (const degree of ABRIDGEMENTS.keys()) {
      for (const { place } of yielding.toReversed()) {
        if (excess <= 0) break;
        excess -= spans[place].length;
        this.store(abridged(JSON.parse(this.textAt(place)), degree), place);
        excess += spans[place].length;
      }
    }
    this.claims = [];
  }
}
