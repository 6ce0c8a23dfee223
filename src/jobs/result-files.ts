import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import { withoutExtension } from "../formats/find-part.js";
import { outputFormat, separatorNamedBy, writeRecording } from "../formats/formats.js";
import { writeText } from "../formats/io/bytes.js";
import type { EegBlocks, Recording, RecordingSink, WriteOptions } from "../formats/recording.js";
import { UsageError } from "../problems/errors.js";
import type { Warning } from "../problems/warnings.js";
import type { WrittenFile } from "./names.js";
import { isStreamed, type Output, Outputs } from "./outputs.js";

/** The outputs of one run, each with its role, so that the report can list them. */
export class ResultFiles extends Outputs {
  private readonly roles = new Map<Output, string>();

  /** Writes in the format that the name asks for, or else in the recording's own. */
  async recording(
    role: string,
    path: string,
    recording: Recording,
    eeg: EegBlocks,
    { inputName = "", ...how }: WriteOptions & { readonly inputName?: string } = {},
  ): Promise<Warning[]> {
    const part: RecordingSink["part"] = (extension) => {
      if (isStreamed(path)) {
        throw new UsageError("this recording is several files, and a pipe takes one", "Name a file with -o");
      }
      const partPath = withoutExtension(path) + extension;
      return Object.assign(this.openAs(role, partPath), { name: basename(partPath) });
    };
    const sink = Object.assign(this.openAs(role, path), { part });
    async function* interruptible(): ReturnType<EegBlocks> {
      for await (const block of eeg()) {
        yield block;
        await setImmediate();
      }
    }
    const options = { ...how, separator: separatorNamedBy(path, inputName), isGzipped: /\.gz$/i.test(path) };
    const warnings = await writeRecording(
      recording,
      interruptible,
      outputFormat(path, recording, inputName),
      sink,
      options,
    );
    this.postpone(sink);
    return warnings;
  }

  async text(
    role: string,
    path: string,
    pieces: AsyncIterable<string> | string[],
    mayReplace?: boolean,
  ): Promise<void> {
    const output = this.openAs(role, path, mayReplace);
    for await (const piece of pieces) writeText(output, [piece]);
  }

  written(): WrittenFile[] {
    return [...this.roles].map(([output, role]) => ({ role, path: output.path, sha256: output.sha256() }));
  }

  private openAs(role: string, path: string, mayReplace?: boolean): Output {
    const output = this.open(path, mayReplace);
    this.roles.set(output, role);
    return output;
  }
}
