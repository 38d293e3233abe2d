import { blobId } from "../../dist/snapshot/blob-id.js";

/** `contents` maps paths to texts or bytes. */
export function memorySnapshot(contents) {
  const bytes = new Map(Object.entries(contents).map(([path, content]) => [path, Buffer.from(content)]));
  const files = new Map([...bytes].map(([path, data]) => [path, blobId(data)]));
  return { files, read: (path) => bytes.get(path) };
}
