import type { Span } from "./recording.js";

/** Small enough to stay in the processor's cache. */
const BLOCK_VALUES = 2 ** 17;

export const endOf = ({ start, length }: Span): number => start + length;
export const between = (start: number, end: number): Span => ({ start, length: end - start });

/** Cuts a span into pieces that are cheap to hold. */
export function* blockSpans(span: Span, channelCount: number): Generator<Span> {
  const step = Math.ceil(BLOCK_VALUES / channelCount);
  for (let start = span.start; start < endOf(span); start += step) {
    yield between(start, Math.min(start + step, endOf(span)));
  }
}

/** The place of the first span that ends after a sample, among spans whose ends are in order. */
export function placeAfter(ordered: readonly Span[], sample: number): number {
  let low = 0;
  for (let high = ordered.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (endOf(ordered[middle]) <= sample) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first of some ordered, disjoint spans that shares a sample with `span`. */
export function firstOverlapping<Some extends Span>(ordered: readonly Some[], span: Span): Some | undefined {
  const first = ordered[placeAfter(ordered, span.start)];
  return first?.start < endOf(span) ? first : undefined;
}

/** The samples of any of the spans, as ordered spans that do not touch. */
export function unionOf(spans: readonly Span[]): Span[] {
  const union: Span[] = [];
  for (const span of spans.filter(({ length }) => length > 0).sort((a, b) => a.start - b.start)) {
    const last = union.at(-1);
    if (!last || endOf(last) < span.start) union.push(between(span.start, endOf(span)));
    else union[union.length - 1] = between(last.start, Math.max(endOf(last), endOf(span)));
  }
  return union;
}

/** All of some ordered, disjoint spans that share a sample with `span`. */
export function* allOverlapping<Some extends Span>(ordered: readonly Some[], span: Span): Generator<Some> {
  for (let one = firstOverlapping(ordered, span); one; ) {
    yield one;
    one = endOf(one) < endOf(span) ? firstOverlapping(ordered, between(endOf(one), endOf(span))) : undefined;
  }
}
