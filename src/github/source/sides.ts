/** Turns the two downloaded trees into what the analysis takes. */
import type { AnalysisInput } from "../../jobs/analysis-input.js";
import { LIMITS } from "../../limits.js";
import { decodeBytes } from "../../snapshot/decode.js";
import { resolveSymlinks } from "../../snapshot/symlinks.js";
import type { BlobStore } from "../../store/blobs.js";
import type { Tree } from "./trees.js";

export function analysisSides(
  trees: { head: Tree; base: Tree },
  blobs: BlobStore,
): Pick<AnalysisInput, "head" | "base" | "headLinks" | "baseLinks" | "oversized"> {
  const head = followLinks(trees.head, blobs);
  const base = followLinks(trees.base, blobs);
  const tooLarge = [...trees.head.values(), ...trees.base.values()].filter(
    ({ size }) => size > LIMITS.fileBytes,
  );
  const oversized = new Set(tooLarge.map(({ id }) => id));
  return { head: head.files, base: base.files, headLinks: head.links, baseLinks: base.links, oversized };
}

function followLinks(
  tree: Tree,
  blobs: BlobStore,
): { files: Map<string, string>; links: Map<string, string> } {
  const ids = new Map<string, string>();
  const targets = new Map<string, string>();
  for (const [path, { id, isLink }] of tree) {
    if (isLink) targets.set(path, decodeBytes(Buffer.from(blobs.get(id) ?? [])));
    else ids.set(path, id);
  }
  const links = resolveSymlinks(ids.keys(), targets);
  // In the order in which the command line lists a commit, so that both give the same report.
  const paths = [...ids.keys(), ...links.keys()].toSorted();
  return { files: new Map(paths.map((path) => [path, ids.get(links.get(path) ?? path) ?? ""])), links };
}
