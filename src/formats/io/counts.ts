// Samples stay in their file, but all else that it holds is in the heap. A full heap ends the process, and so a whole batch.
import { InputError } from "../../problems/errors.js";
import { LIMITS } from "../../problems/limits.js";

/** What each takes at the height of a run. */
const BYTES_EACH = { events: 500, trials: 2000 };
/** The rest is for the cleaning, and for the garbage collector to work in. */
const SHARE_OF_HEAP = 0.6;

let heapBytes = Number.POSITIVE_INFINITY;

/** The cleaning cuts trials and uses nothing of Node, so this file is told the limit. */
export function setHeapLimit(bytes: number): void {
  heapBytes = bytes;
}

/** Refuses what would take more of the heap than a recording may. `what` is like "the file's fields". */
export function checkRoom(bytes: number, what: string): void {
  if (bytes <= SHARE_OF_HEAP * heapBytes) return;
  const megabytes = Math.round(heapBytes / 2 ** 20);
  throw new InputError(
    `${what} are past the limit that Node's heap of ${megabytes} MB sets`,
    `Save the recording with fewer, or set the variable NODE_OPTIONS to --max-old-space-size=${4 * megabytes}`,
  );
}

/** To be called before so many are made. `what` is like "lines in the marker file". */
export function checkCount(count: number, limit: keyof typeof BYTES_EACH, what: string = limit): void {
  if (count > LIMITS[limit]) {
    const finding = `there are more than ${LIMITS[limit].toLocaleString("en")} ${what}, which is the limit`;
    throw new InputError(finding, "Check that it is the right file, and save it with fewer or in parts");
  }
  checkRoom(count * BYTES_EACH[limit], `the ${what}`);
}

/** To be called before a text is split. */
export function checkLineCount(text: string, what: string): void {
  const [lineEnd, lines] = [/\r\n?|\n/g, `lines in ${what}`];
  for (let count = 1; lineEnd.test(text); count++) checkCount(count, "events", lines);
}

/** A `flatMap` that stops at the limit, as each of many channels may be within it. */
export function eventsOfEach<Item, Event>(
  items: readonly Item[],
  eventsOf: (item: Item, index: number) => readonly Event[],
): Event[] {
  let count = 0;
  return items.flatMap((item, index) => {
    const events = eventsOf(item, index);
    count += events.length;
    checkCount(count, "events");
    return events;
  });
}
