// MAT version 7.3: HDF5 with the dimensions reversed, in which cells and struct arrays refer to a group #refs#.
import type { Dataset, Entity, Group, Reference } from "h5wasm";
import type { ByteSink, ByteSource } from "../io/bytes.js";
import { bytesOf } from "../io/bytes.js";
import { checkCount } from "../io/counts.js";
import { Spool } from "../io/spool.js";
import { unpackingBudget } from "../io/unpack.js";
import { copyBytes, numbersIn, sliceOf } from "../sample-grid.js";
import { inHdf5, Overlay, openHdf5 } from "./hdf5.js";
import {
  checkNesting,
  damaged,
  EMPTY,
  heapBudget,
  type MatArray,
  type MatFile,
  once,
  type StoredType,
} from "./mat-array.js";

const SLAB_BYTES = 2 ** 25;
/** What each object counts towards the limit on unpacking, as many references may lead to one. */
const OBJECT_BYTES = 1024;
/** Of a reference that is followed, and again of the value that it leads to. */
const HEAP_BYTES_EACH = 600;
/** HDF5's classes of types. */
const [INTEGER, FLOAT, REFERENCE] = [0, 1, 7];

const isGroup = (entity: Entity | null): entity is Group => (entity as Group | null)?.type === "Group";
const isDataset = (entity: Entity | null): entity is Dataset => (entity as Dataset | null)?.type === "Dataset";

function typeOf({ metadata: { type, size, signed, littleEndian } }: Dataset): StoredType | undefined {
  if (size > 1 && !littleEndian) return undefined;
  if (type === FLOAT) return ({ 4: "single", 8: "double" } as const)[size];
  return type === INTEGER && [1, 2, 4, 8].includes(size)
    ? (`${signed ? "" : "u"}int${8 * size}` as StoredType)
    : undefined;
}

/** Ranges of the slowest dimension, in whole chunks where memory allows, as a chunk is unpacked whole. */
function* slabsOf({ metadata: { shape, chunks, size, total_size } }: Dataset): Generator<[number, number]> {
  const rows = shape?.[0] ?? 0;
  const most = Math.ceil((SLAB_BYTES * rows) / (size * total_size));
  const step = most - (chunks && chunks[0] <= most ? most % chunks[0] : 0);
  for (let start = 0; start < rows; start += step) yield [start, Math.min(rows, start + step)];
}

/** `unread` gathers the fields that hold what only MATLAB can read. They seem empty. */
export async function readMat73(bytes: ByteSource, unread: Set<string> = new Set()): Promise<MatFile> {
  const file = await openHdf5(bytes);
  const spool = new Spool();
  const [spend, hold] = [unpackingBudget(bytes.size), heapBudget()];
  // The library's own way to follow a reference searches the whole file each time.
  const targets = once(() => {
    const group = file.get("#refs#");
    const paths = isGroup(group) ? group.keys().map((key) => `/#refs#/${key}`) : [];
    const referenceTo = (path: string): Reference => file.create_reference.call({ file_id: file.file_id, path });
    return new Map(paths.map((path) => [referenceTo(path).ref_data.join(), path]));
  });
  const follow = (references: Dataset): (Entity | null)[] => {
    checkCount(references.metadata.total_size, "events", "events or other entries in a field");
    spend(references.metadata.total_size * OBJECT_BYTES);
    hold(references.metadata.total_size * HEAP_BYTES_EACH);
    return (references.value as Reference[]).map(({ ref_data }) =>
      file.get(targets().get(ref_data.join()) ?? "#none#"),
    );
  };
  const unpack = (dataset: Dataset): ByteSource => {
    const start = spool.size;
    spend(dataset.metadata.total_size * dataset.metadata.size);
    for (const slab of slabsOf(dataset)) spool.write(bytesOf(dataset.slice([slab]) as Uint8Array));
    return sliceOf(spool, start, spool.size - start);
  };

  const arrayOf = (entity: Entity | null, field: string, depth: number): MatArray => {
    checkNesting(depth);
    spend(OBJECT_BYTES);
    hold(HEAP_BYTES_EACH);
    if (!isGroup(entity) && !isDataset(entity)) throw damaged("a link in it leads nowhere, or to another file");
    const { attrs } = entity;
    const className = String(attrs.MATLAB_class?.value);
    const listed = (attrs.MATLAB_fields?.value as string[][] | undefined)?.map((letters) => [...letters].join(""));
    const lazily = (items: () => MatArray[]): (() => MatArray[]) => once(() => inHdf5(items));
    if (isGroup(entity) && className === "struct") {
      const fields = listed ?? entity.keys();
      const members = fields.map((name) => entity.get(name));
      const [first] = members;
      const isArray = isDataset(first) && first.metadata.type === REFERENCE && !first.attrs.MATLAB_class;
      const items = lazily(() => {
        const columns = members.map((member) => (isArray ? follow(member as Dataset) : [member]));
        return (columns[0] ?? []).flatMap((_, index) =>
          fields.map((name, place) => arrayOf(columns[place][index], name, depth + 1)),
        );
      });
      return { className, dims: isArray ? (first.shape ?? []).toReversed() : [1, 1], fields, items };
    }
    if (
      isDataset(entity) &&
      /^(cell|struct|char|logical|double|single|u?int(8|16|32|64)|canonical empty)$/.test(className)
    ) {
      if (attrs.MATLAB_empty) {
        const dims = Array.from(entity.slice([[0, 32]]) as BigUint64Array, Number);
        const values = /^(cell|struct)$/.test(className) ? undefined : { ...EMPTY.values, type: "uint8" };
        const empty = { className, dims: dims.includes(0) ? dims : [0, 0], fields: listed, values } as MatArray;
        return className === "canonical empty" ? EMPTY : empty;
      }
      const dims = (entity.shape ?? []).toReversed();
      if (className === "cell") {
        return { className, dims, items: lazily(() => follow(entity).map((item) => arrayOf(item, field, depth + 1))) };
      }
      const type = className === "char" && typeOf(entity) === "uint16" ? "utf16" : typeOf(entity);
      const values = type && once(() => ({ type, bytes: inHdf5(() => unpack(entity)) }));
      if (values) {
        return {
          className,
          dims,
          get values() {
            return values();
          },
        };
      }
    }
    unread.add(field);
    return EMPTY;
  };

  const close = (): void => {
    spool.close();
    inHdf5(() => file.close());
  };
  try {
    const names = inHdf5(() => file.keys()).filter((name) => !name.startsWith("#"));
    return { variables: new Map(names.map((name) => [name, inHdf5(() => arrayOf(file.get(name), name, 0))])), close };
  } catch (error) {
    close();
    throw error;
  }
}

/** Copies the file with other values in one dataset, of the type and size that it has. */
export async function rewriteMat73(
  bytes: ByteSource,
  path: string,
  samples: MatArray["streamed"] & object,
  sink: ByteSink,
): Promise<void> {
  const [copy, values] = [new Overlay(bytes), new Spool()];
  try {
    await samples.writeTo(values);
    const file = await openHdf5(copy);
    inHdf5(() => {
      try {
        const dataset = file.get(path) as Dataset;
        const rowBytes = values.size / (dataset.shape?.[0] ?? 1);
        for (const [start, end] of slabsOf(dataset)) {
          dataset.write_slice(
            [[start, end]],
            numbersIn(values.read(start * rowBytes, (end - start) * rowBytes), samples.type),
          );
        }
      } finally {
        file.close();
      }
    });
    copyBytes(copy, sink);
  } finally {
    copy.close();
    values.close();
  }
}
