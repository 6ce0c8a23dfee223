/** A failure that the user can mend. Its message is one line: the place, the cause and the fix. */
export class PficaError extends Error {
  constructor(
    readonly finding: string,
    readonly fix: string,
  ) {
    super(`${finding}. ${fix}.`);
    this.name = "PficaError";
  }
}

/** A file cannot be read, cleaned or written. The finding starts with the place in it; the caller names the file. */
export class InputError extends PficaError {
  override name = "InputError";
}

/** A setting is wrong, in itself or for this recording. */
export class UsageError extends PficaError {
  override name = "UsageError";
}

/** How V8 refuses WebAssembly's memory, or an array's. */
const NO_MEMORY = /^WebAssembly\..*memory|^Array buffer allocation failed/i;

/** Words a lack of memory for the user, and leaves any other error as it is. */
function withMemoryExplained(error: unknown): Error {
  if (error instanceof RangeError && NO_MEMORY.test(error.message)) {
    return new InputError(
      "there is not enough memory or address space for the computation",
      "Raise ulimit -v or give --jobs 1; in your own program, start Node 20.15+ with --disable-wasm-trap-handler",
    );
  }
  return error instanceof Error ? error : new Error(String(error));
}

/** For work on arrays, which has no file to blame. */
export const explainingMemory = <Result>(work: Promise<Result>): Promise<Result> =>
  work.catch((error) => Promise.reject(withMemoryExplained(error)));

/** Notes on an error which file it is about, unless that is known already. */
export function inFile(path: string, error: unknown): Error & { file?: string } {
  const failure: Error & { file?: string } = withMemoryExplained(error);
  failure.file ??= path === "-" ? "stdin" : path;
  return failure;
}

/** Names the file in any failure of `work`. */
export async function blamingFile<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw inFile(path, error);
  }
}

/** An error in one line. One that the user cannot mend is ours. */
export function describeError(error: Error): string {
  const explained = withMemoryExplained(error);
  if (explained instanceof PficaError) return explained.message;
  return `unexpected failure (${error.message}). Please report it, with what is printed when the variable PFICA_DEBUG is 1.`;
}
