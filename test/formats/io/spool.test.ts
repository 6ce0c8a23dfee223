import { expect, it } from "vitest";
import { SpooledBlocks } from "../../../src/formats/io/spool.js";
import { zeros } from "../../../src/linalg/matrix.js";
import { normalMatrix } from "../../support/matrices.js";

it("keeps blocks in their order up to a limit, and leaves the rest to be computed", () => {
  const blocks = [1, 2, 3].map((seed) => normalMatrix(2, 5, seed));
  const shelf = new SpooledBlocks(2 * blocks[0].data.byteLength);
  shelf.keep(1, blocks[1]);
  for (const [index, block] of blocks.entries()) shelf.keep(index, block);
  const recalled = blocks.map((_, index) => {
    const block = zeros(2, 5);
    return shelf.recall(index, block) && block;
  });
  expect(recalled).toEqual([blocks[0], blocks[1], false]);
});
