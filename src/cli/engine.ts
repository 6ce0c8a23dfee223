// Settings of the JavaScript engine that the profile called for. They change no result. Node is slower to load its own
// modules once a flag has changed, so each is set as late as it can be.
import { getHeapStatistics, setFlagsFromString } from "node:v8";

/** By which the heap, with the samples that it holds, may grow between two full collections. */
const ROOM_BYTES = 30e6;

/**
 * Our heap is small beside the samples that pass it, so by default the engine collects all of it several times a
 * second, which takes a sixth of the work. More room takes an hour of EEG past 500 MB.
 */
export function collectLessOften(): void {
  const share = Math.max(0.6, Math.min(2, ROOM_BYTES / getHeapStatistics().used_heap_size));
  setFlagsFromString(`--heap-growing-percent=${Math.round(100 * share)}`);
}

/** For what holds much of a report, where a heap three times its size would be too much. */
export function collectOften(): void {
  setFlagsFromString("--heap-growing-percent=30");
}

/** A run on one file is over before much inlining repays its compiling. The smallest functions are still inlined. */
export function inlineLess(): void {
  setFlagsFromString("--max-inlined-bytecode-size=100");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=150");
}

/** Each worker compiles the program for itself, with no idle core to do it on. Inlining doubles that cost. */
export function compileMoreCheaply(): void {
  setFlagsFromString("--no-turbo-inlining");
}

/**
 * glibc hands freed memory back to the system, and the next matrix pays for fresh pages. It keeps up to twice the largest
 * block below 32 MB that it has seen freed (mallopt(3), M_MMAP_THRESHOLD), so this shows it one. No page of it is touched.
 */
export function keepFreedMemory(): void {
  new ArrayBuffer(8 * 2 ** 20);
}

/**
 * Each full collection drops the compiled code of closures, and a long recording has hundreds. So a function has to be
 * hotter to be compiled, and the small collections wake no other thread.
 */
export function runLong(): void {
  setFlagsFromString("--interrupt-budget=1000000");
  setFlagsFromString("--no-parallel-scavenge");
  setFlagsFromString("--no-concurrent-array-buffer-sweeping");
  collectYoungSoon();
}

/** A young generation that stays small lets go of dead matrices sooner, which saves 60 MB. Starting a worker undoes it. */
export function collectYoungSoon(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
}
