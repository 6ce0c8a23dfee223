import type { Span } from "./recording.js";

/** Small enough to stay in the processor's cache. */
const BLOCK_VALUES = 2 ** 17;

export const endOf = ({ start, length }: Span): number => start + length;
export const between = (start: number, end: number): Span => ({ start, length: end - start });
/** The samples that two spans share. Its length is 0 or less where they share none. */
export const overlapOf = (one: Span, other: Span): Span =>
  between(Math.max(one.start, other.start), Math.min(endOf(one), endOf(other)));

/** Cuts a span into pieces that are cheap to hold. */
export function* blockSpans(span: Span, channelCount: number): Generator<Span> {
  const step = Math.ceil(BLOCK_VALUES / channelCount);
  for (let start = span.start; start < endOf(span); start += step) {
    yield between(start, Math.min(start + step, endOf(span)));
  }
}

/** The pieces of one length that fit into a span, one at every step from its start. */
export function tilesOf(span: Span, length: number, step: number = length): Span[] {
  const count = Math.max(0, Math.floor((span.length - length) / step) + 1);
  return Array.from({ length: count }, (_, k) => ({ start: span.start + k * step, length }));
}

/** That of the span in which the median sample lies, so that neither one long nor many short ones decide. */
export function usualLength(spans: readonly Span[]): number {
  const lengths = spans.map(({ length }) => length).sort((a, b) => a - b);
  let rest = lengths.reduce((total, length) => total + length, 0) / 2;
  for (const length of lengths) {
    rest -= length;
    if (rest <= 0) return length;
  }
  return 0;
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
