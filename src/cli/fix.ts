/** Applies findings' fixes to files on disk, or to drafts of them. */
import { readFileSync } from "node:fs";
import { groupBy } from "../support/collections.js";
import type { Fix } from "../finding.js";
import { blobId } from "../snapshot/blob-id.js";
import { editLine } from "../snapshot/edit.js";
import { fileError } from "../snapshot/input-error.js";
import { withChanges } from "../snapshot/overlay.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import { insideRoot, replaceFile } from "./user-files.js";

/** By path: a file as it is on disk, and as the fixes would leave it. */
export type Drafts = Map<string, { before: Uint8Array; after: Uint8Array }>;

/**
 * Returns the fixes that were applied. One whose line is no longer as it was analysed is left out. With `drafts`,
 * nothing is written.
 */
export function applyFixes(root: string, fixes: Fix[], drafts?: Drafts): Fix[] {
  return [...groupBy(fixes, (fix) => fix.path)].flatMap(([path, inFile]) => {
    try {
      const file = insideRoot(root, path);
      const draft = drafts?.get(path);
      const before = draft?.before ?? readFileSync(file);
      let after = draft?.after ?? before;
      const applied = inFile.filter((fix) => {
        const edited = editLine(after, fix);
        after = edited ?? after;
        return edited !== undefined;
      });
      if (applied.length === 0) return [];
      if (drafts) drafts.set(path, { before, after });
      else replaceFile(file, after);
      return applied;
    } catch (error) {
      throw fileError("fix", path, error);
    }
  });
}

export function withDrafts(snapshot: Snapshot, drafts: Drafts): Snapshot {
  return {
    files: withChanges(
      snapshot.files,
      [...drafts].map(([path, { after }]) => [path, blobId(after)]),
    ),
    links: snapshot.links,
    read: (path) => drafts.get(path)?.after ?? snapshot.read(path),
  };
}
