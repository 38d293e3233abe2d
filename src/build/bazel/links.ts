/** Turns the graph into targets with links. */
import type { Budget } from "../shared/budget.js";
import { CERTAIN, keepSurer, unite, type Doubts } from "../shared/doubts.js";
import { distinct } from "../../support/collections.js";
import type { Value } from "../shared/value.js";
import { allowsDuplicates, hidingOf, isArchiveOf, mayHide } from "../shared/link-options.js";
import type { BuildTarget, TargetLink } from "../shared/targets.js";
import { isOn } from "./bazelrc.js";
import type { FlagMaker } from "./flags.js";
import type { CcTarget } from "./graph.js";
import { labelText } from "./labels.js";
import type { Selector } from "./selector.js";

/** `all` has dependencies before their users. */
export function linkTargets(all: CcTarget[], selector: Selector, flags: FlagMaker): BuildTarget[] {
  const { budget, host, loader } = selector;
  const made = new Map<CcTarget, BuildTarget>();
  const used = new Set(all.flatMap(({ dependencies }) => dependencies.map(({ target }) => target)));
  /** The `alwayslink` libraries that each target brings into a link. */
  const forced = new Map<CcTarget, Map<CcTarget, Doubts>>();
  /** The link options of each library and its dependencies, where they may hide symbols. */
  const hidingOptions = new Map<CcTarget, Value[]>();

  function truthOf({ declaration }: CcTarget, name: string): boolean | undefined {
    const value = selector.scalar(declaration, name);
    return value && value.doubts.length === 0 && isOn(value.text);
  }

  /** In a dynamic link each library is a shared object, unless it sets `linkstatic`. Their duplicates do not fail it. */
  function isStatic(head: CcTarget): boolean {
    const mode = host.option("dynamic_mode");
    if (host.platform !== "linux" || mode === "off") return true;
    return mode !== "fully" && (truthOf(head, "linkstatic") ?? head.declaration.kind !== "cc_test");
  }

  /** Whether a library is linked whole depends on the program, so the program names these itself. */
  function forcedLinks(head: CcTarget): TargetLink[] {
    if (head.kind === "library" && used.has(head)) return [];
    // Which libraries come from the shared ones instead is not worked out.
    if (head.dependencies.some(({ attribute }) => attribute === "dynamic_deps")) return [];
    const isAllStatic = isStatic(head);
    return [...forced.get(head)!]
      .filter(([library]) => isAllStatic || truthOf(library, "linkstatic"))
      .map(([library, doubts]) => ({
        target: made.get(library)!,
        doubts,
        takes: "always",
        objectsOnly: true,
      }));
  }

  for (const target of all) {
    const { declaration, kind, given } = target;
    const { file } = declaration.owner;
    const built: BuildTarget = {
      name: labelText(declaration.label),
      kind: "interface",
      file,
      given,
      sources: [],
      links: [],
    };
    made.set(target, built);
    budget.attempt(loader.workspace.files, file, () => {
      built.sources = flags.sourcesOf(target);
      built.kind = kind !== "library" ? kind : built.sources.length > 0 ? "static" : "interface";
      const isWhole =
        declaration.kind === "cc_shared_library" &&
        !target.dependencies.some(({ attribute }) => attribute === "dynamic_deps");
      built.links = target.dependencies.map(({ target: library, doubts }) => ({
        target: made.get(library)!,
        doubts,
        ...(isWhole && { takes: "whole" }),
      }));
      // A library's `linkopts` reach every link that takes it.
      const isInherited = target.dependencies.some(
        ({ target: library }) => library.kind === "library" && made.get(library)?.allowsDuplicates,
      );
      if (isInherited || allowsDuplicates(selector.attribute(declaration, "linkopts").items))
        built.allowsDuplicates = true;
      const own = flags.linkOptions(target);
      const options = distinct([
        ...(own.some(mayHide) ? own : []),
        ...target.dependencies.flatMap(({ target: library }) => hidingOptions.get(library) ?? []),
      ]);
      const targetsOf = (archive: string): string[] =>
        all
          .map((each) => each.declaration.label)
          .filter(({ name }) => isArchiveOf(archive, name))
          .map(labelText);
      if (kind === "library") hidingOptions.set(target, options);
      else Object.assign(built, hidingOf({ options, read: (path) => flags.read(path), targetsOf }));
      forced.set(
        target,
        forcedBy(target, forced, (library) => truthOf(library, "alwayslink"), budget),
      );
      built.links = built.links.concat(forcedLinks(target));
    });
  }
  return [...made.values()];
}

function forcedBy(
  user: CcTarget,
  known: Map<CcTarget, Map<CcTarget, Doubts>>,
  isForced: (library: CcTarget) => boolean | undefined,
  budget: Budget,
): Map<CcTarget, Doubts> {
  const found = new Map<CcTarget, Doubts>();
  for (const { target, doubts: reason } of user.dependencies) {
    if (target.kind !== "library") continue;
    const libraries = [...(known.get(target) ?? [])];
    if (target.sources.length > 0 && isForced(target)) libraries.push([target, CERTAIN]);
    budget.spend(libraries.length / 64);
    for (const [library, own] of libraries) {
      const doubts = unite(unite(reason, target.given), own);
      keepSurer(found, library, doubts);
    }
  }
  return found;
}
