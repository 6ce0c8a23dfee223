import { KERNELS_BASE64, type KernelName } from "./kernels.generated.js";
import { type Matrix, matrixOf } from "./matrix.js";

type Kernel = (...addressesAndSizes: number[]) => number;

/** The routines of the assembly/ folders, where their parameters are named. */
type Kernels = Record<KernelName, Kernel>;

/** Single precision is twice as quick, and good to about 1e-7 of the operands' peaks, in any unit. */
export type Precision = "single" | "double";

export const BYTES_PER_DOUBLE = 8;
const PAGE_BYTES = 65_536;
const SPARE_PAGES = 64;
const CACHE_LINE_BYTES = 64;

/** The kernels' memory. An operation copies its operands in and its result out, so nothing outlives it there. */
export class Workspace {
  readonly kernels: Kernels;
  /** Counts the operations, so that a matrix can tell that its own has ended. */
  operation: number = 0;
  private readonly memory: WebAssembly.Memory;
  private readonly base: number;
  private top: number;
  private doubles: Float64Array;

  constructor() {
    const binary = atob(KERNELS_BASE64);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
    this.kernels = exports as Kernels;
    this.memory = exports.memory as WebAssembly.Memory;
    this.doubles = new Float64Array(this.memory.buffer);
    this.base = this.top = this.kernels.firstFreeAddress();
  }

  release(): void {
    this.top = this.base;
    this.operation++;
  }

  /** The address of room for so many doubles, which holds whatever was there before. */
  reserve(count: number): number {
    const address = this.top;
    this.top += Math.ceil((count * BYTES_PER_DOUBLE) / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    if (this.top >= this.doubles.byteLength) {
      // Growing is slow and untouched pages cost nothing. The slack also lets a kernel read a pair at an odd end.
      this.memory.grow(Math.ceil((this.top - this.doubles.byteLength) / PAGE_BYTES) + SPARE_PAGES);
      this.doubles = new Float64Array(this.memory.buffer);
    }
    return address;
  }

  place(values: ArrayLike<number>): number {
    const address = this.reserve(values.length);
    this.write(address, values);
    return address;
  }

  write(address: number, values: ArrayLike<number>): void {
    this.doubles.set(values, address / BYTES_PER_DOUBLE);
  }

  /** Valid until the next `reserve` or `place`. */
  view(address: number, count: number): Float64Array {
    return this.doubles.subarray(address / BYTES_PER_DOUBLE, address / BYTES_PER_DOUBLE + count);
  }

  take(address: number, rows: number, columns: number): Matrix {
    // Unlike `slice`, the constructor does not clear the new memory first.
    return matrixOf(rows, columns, new Float64Array(this.view(address, rows * columns)));
  }
}

let shared: Workspace | undefined;

/** Starts an operation. The addresses of the one before are void. */
export function openWorkspace(): Workspace {
  shared ??= new Workspace();
  shared.release();
  return shared;
}
