import type { Span } from "../formats/recording.js";
import { endOf } from "../formats/spans.js";
import { type Matrix, row, zeros } from "../linalg/matrix.js";
import type { Signal } from "./signal.js";

/** Channels × samples from `origin` on, which are right within the span. */
export interface Block {
  readonly samples: Matrix;
  readonly origin: number;
  readonly span: Span;
}

/** Reads a signal that is computed in blocks. They lie on a fixed grid, so that the order of reading changes no bit. */
export function readFromBlocks(channelCount: number, blockAt: (sample: number, end: number) => Block): Signal["read"] {
  return (span, allocate = zeros) => {
    const result = allocate(channelCount, span.length);
    for (let at = span.start; at < endOf(span); ) {
      const block = blockAt(at, endOf(span));
      const end = Math.min(endOf(span), endOf(block.span));
      for (let channel = 0; channel < channelCount; channel++) {
        const part = row(block.samples, channel).subarray(at - block.origin, end - block.origin);
        row(result, channel).set(part, at - span.start);
      }
      at = end;
    }
    return result;
  };
}
