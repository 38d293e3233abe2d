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
  const oversized = new Set<string>();
  for (const tree of [trees.head, trees.base]) {
    for (const { id, size } of tree.values()) if (size > LIMITS.fileBytes) oversized.add(id);
  }
  return { head: head.files, base: base.files, headLinks: head.links, baseLinks: base.links, oversized };
}

function followLinks(
  tree: Tree,
  blobs: BlobStore,
): { files: Map<string, string>; links: Map<string, string> } {
  const files = new Map<string, string>();
  const targets = new Map<string, string>();
  for (const [path, { id, isLink }] of tree) {
    if (isLink) targets.set(path, decodeBytes(Buffer.from(blobs.get(id) ?? [])));
    else files.set(path, id);
  }
  const links = resolveSymlinks(files.keys(), targets);
  for (const [alias, path] of links) files.set(alias, files.get(path) ?? "");
  return { files, links };
}
