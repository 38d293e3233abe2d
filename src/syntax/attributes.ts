/** The few attributes that bear on linkage or layout, in GNU, Microsoft, CUDA and standard spelling. */

export interface Attributes {
  visibility?: "default" | "hidden";
  dllStorage?: "import" | "export";
  weak?: true;
  packed?: true;
  cuda?: true;
  threadLocal?: true;
}

/** With these the linker merges, renames or never sees a definition. */
const NO_CLASH = `weak weakref weak_import selectany common gnu_inline target target_clones target_version
  cpu_specific cpu_dispatch overloadable internal_linkage`.split(/\s+/);

const MEANINGS = new Map<string, Attributes>([
  ...NO_CLASH.map((word): [string, Attributes] => [word, { weak: true }]),
  ["dllimport", { dllStorage: "import" }],
  ["dllexport", { dllStorage: "export" }],
  ["packed", { packed: true }],
  ["thread", { threadLocal: true }],
  ["global", { cuda: true }],
  ["device", { cuda: true }],
  ["host", { cuda: true }],
]);

/** Reads the tokens of one attribute specifier; undefined where it says nothing that matters. */
export function readAttributes(tokens: readonly string[]): Attributes | undefined {
  let found: Attributes | undefined;
  for (const [at, token] of tokens.entries()) {
    const word = token.replace(/^__(.+)__$/, "$1");
    const meaning = word === "visibility" ? visibilityOf(tokens[at + 2]) : MEANINGS.get(word);
    const isArgument = tokens[at - 1] === "(" && at > 3;
    if (meaning && !isArgument) found = { ...found, ...meaning };
  }
  return found;
}

function visibilityOf(argument: string | undefined): Attributes {
  return { visibility: argument === '"hidden"' || argument === '"internal"' ? "hidden" : "default" };
}
