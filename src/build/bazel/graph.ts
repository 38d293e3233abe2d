/** The C++ targets on one platform: what each compiles, what it depends on, and what it hands to its users. */
import { CERTAIN, keepSurer, unite, type Doubts } from "../shared/doubts.js";
import { isCudaPath, isSourcePath } from "../shared/files.js";
import type { GeneratedFiles } from "../shared/generated-files.js";
import { unreadClause } from "../shared/unread.js";
import { valueOf, type Value } from "../shared/value.js";
import { isOn } from "./bazelrc.js";
import { ContentFinder } from "./contents.js";
import { HeaderNamer } from "./header-names.js";
import { joinPath, labelText, quoted, type BazelLabel } from "./labels.js";
import { GAP } from "./language/data.js";
import type { Declaration } from "./loading/package.js";
import type { Selector } from "./selector.js";
import { wordsOf } from "./words.js";

export interface CcTarget {
  declaration: Declaration;
  kind: "executable" | "shared" | "library";
  /** What was assumed in taking it for such a target. */
  doubts: Doubts;
  /** The assumptions under which it is built at all. */
  given: Doubts;
  sources: Value[];
  dependencies: Dependency[];
  /** What its own sources get, and what those of its users get. */
  own: Usage;
  passedOn: Usage;
}

export interface Dependency {
  target: CcTarget;
  doubts: Doubts;
  attribute: string;
}

export interface Usage {
  defines: Map<string, Doubts>;
  /** Defines of branches that might be taken. */
  possibleDefines: Set<string>;
  /** Options that name include folders. */
  folders: Map<string, Doubts>;
  /** The repositories that it uses and Bazel would download. */
  downloads: Set<string>;
  /** Why there may be defines that are listed nowhere. */
  unread?: string;
}

const KINDS = new Map<string, CcTarget["kind"]>([
  ["cc_binary", "executable"],
  ["cc_test", "executable"],
  ["cc_shared_library", "shared"],
  ["cc_library", "library"],
  ["cc_import", "library"],
]);
/** Bazel ignores these under `linkshared`. */
const FOR_EXECUTABLES = ["malloc", "link_extra_lib"];
const LINKED = ["deps", "implementation_deps", ...FOR_EXECUTABLES, "dynamic_deps", "shared_library"];
const SELECTED = ["srcs", "hdrs", "copts", "defines", "local_defines", "linkopts", ...LINKED];
/** Rules that make code from a schema or from another language, and hand on no macros. */
const WITHOUT_MACROS = /proto|grpc|flatbuffer|capnp|thrift|gentbl|embed|^(?:rust|go|py|java)_/;
const NOT_COMPILING = /tidy|lint|format|copy|pkg_|_files?$|filegroup|genrule|doc|^(?:sh|py|java|go|rust)_/;

export class TargetGraph {
  /** Dependencies come before their users. Null is for a target that is not built on the platform. */
  readonly targets = new Map<Declaration, CcTarget | null>();
  private readonly contents: ContentFinder;
  private readonly headerNamer: HeaderNamer;
  private readonly visiting = new Set<Declaration>();

  constructor(
    private readonly selector: Selector,
    private readonly written: GeneratedFiles,
  ) {
    this.contents = new ContentFinder(selector, written);
    this.headerNamer = new HeaderNamer(selector, written);
  }

  /** Adds a declaration, with all that it depends on, if it compiles C or C++. */
  add(declaration: Declaration): void {
    const { kind, unread } = declaration;
    if (!KINDS.has(kind) && (unread === undefined || this.sourcesOf(declaration).length === 0)) return;
    // Dependencies are visited first, from a stack, so that a long chain of them is no deep recursion.
    const pending = [declaration];
    const opened = new Set<Declaration>();
    for (let next = pending.at(-1); next; next = pending.at(-1)) {
      if (opened.has(next) || this.targets.has(next)) this.visit(pending.pop()!);
      else for (const library of this.librariesOf(next)) if (!opened.has(library)) pending.push(library);
      opened.add(next);
    }
  }

  private librariesOf(user: Declaration): Declaration[] {
    const { selector } = this;
    return selector
      .attribute(user, "deps")
      .items.flatMap(({ text }) => selector.loader.declarationOf(selector.label(text, user.owner)) ?? [])
      .filter(({ kind }) => KINDS.has(kind));
  }

  private visit(declaration: Declaration): CcTarget | null {
    if (!this.targets.has(declaration)) {
      this.visiting.add(declaration);
      try {
        this.targets.set(
          declaration,
          this.selector.nested(() => this.configure(declaration)),
        );
      } finally {
        this.visiting.delete(declaration);
      }
    }
    return this.targets.get(declaration)!;
  }

  private sourcesOf(declaration: Declaration): Value[] {
    if (declaration.unread !== undefined && NOT_COMPILING.test(declaration.kind)) return [];
    const { files } = this.selector.loader.workspace;
    return (
      this.contents
        .of(declaration, "srcs")
        .paths.filter(({ text }) => isSourcePath(text) && files.isFile(text))
        // Only rules such as `cuda_library` compile CUDA.
        .filter(({ text }) => declaration.unread !== undefined || !isCudaPath(text))
    );
  }

  private configure(declaration: Declaration): CcTarget | null {
    const { selector } = this;
    const { owner, unread } = declaration;
    const needs = selector.attribute(declaration, "target_compatible_with");
    const verdicts = needs.items.map(({ text, doubts }) => {
      const verdict = selector.decide(selector.label(text, owner));
      return { holds: verdict.holds, doubts: unite(doubts, verdict.doubts) };
    });
    if (verdicts.some(({ holds, doubts }) => !holds && doubts.length === 0)) return null;
    if (needs.isUnmatched || SELECTED.some((name) => selector.attribute(declaration, name).isUnmatched)) {
      const name = quoted(labelText(declaration.label));
      selector.loader.workspace.files.note(
        `A \`select\` in ${name} has no branch for ${selector.host.platform}.`,
      );
      return null;
    }

    const target: CcTarget = {
      declaration,
      kind: this.kindOf(declaration),
      doubts: unite(unread === undefined ? CERTAIN : [unread], declaration.doubts),
      given: verdicts.reduce((all, { doubts }) => unite(all, doubts), CERTAIN),
      sources: this.sourcesOf(declaration),
      dependencies: [],
      own: emptyUsage(),
      passedOn: emptyUsage(),
    };
    this.addOwnUsage(target);
    this.merge(target.own, target.passedOn, CERTAIN);
    for (const attribute of LINKED) if (!this.addDependencies(target, attribute)) return null;
    for (const library of this.contents.of(declaration, "srcs").libraries) {
      const linked = this.visiting.has(library) ? null : this.visit(library);
      if (linked?.kind === "shared")
        target.dependencies.push({ target: linked, doubts: target.doubts, attribute: "srcs" });
    }
    return target;
  }

  /** The kind of a rule that was not read is guessed from its name. */
  private kindOf(declaration: Declaration): CcTarget["kind"] {
    const { kind } = declaration;
    if (isOn(this.selector.scalar(declaration, "linkshared")?.text ?? "")) return "shared";
    if (KINDS.has(kind)) return KINDS.get(kind)!;
    if (/extension|shared|plugin/.test(kind)) return "shared";
    return /test|binary|bench|fuzz|exe|app|tool/.test(kind) && !/lib/.test(kind) ? "executable" : "library";
  }

  /** False if the target needs one that is not built on the platform. */
  private addDependencies(user: CcTarget, attribute: string): boolean {
    const { selector } = this;
    const { declaration } = user;
    if (user.kind !== "executable" && FOR_EXECUTABLES.includes(attribute)) return true;
    const { items, possible, unread } = selector.attribute(declaration, attribute);
    const untaken = [...possible];
    const usages = attribute === "implementation_deps" ? [user.own] : [user.own, user.passedOn];
    const customMalloc = attribute === "malloc" && selector.host.option("custom_malloc");
    for (const usage of usages) usage.unread ??= unread;
    for (const item of customMalloc ? [valueOf(customMalloc)] : items) {
      const { label, doubts: ofAlias } = selector.actual(selector.label(item.text, declaration.owner));
      const doubts = unite(unite(item.doubts, ofAlias), user.doubts);
      if (ofAlias.length > 0) untaken.push(item.text);
      const found = this.libraryAt(label, usages);
      const target = found && this.visit(found);
      if (target === null && doubts.length === 0) return false;
      if (!target || target.kind === "executable") continue;
      user.dependencies.push({ target, doubts, attribute });
      if (target.kind === "library") for (const usage of usages) this.merge(usage, target.passedOn, doubts);
    }
    for (const text of untaken)
      for (const label of selector.candidates(selector.label(text, declaration.owner)))
        this.mayUse(label, usages);
    return true;
  }

  /** A library that is probably not linked leaves uncertain whatever it would define. */
  private mayUse(label: BazelLabel, usages: Usage[]): void {
    const found = this.libraryAt(label, usages);
    const from = (found && this.visit(found))?.passedOn;
    if (!from) return;
    const possibleDefines = new Set([...from.defines.keys(), ...from.possibleDefines]);
    for (const usage of usages)
      this.merge(usage, { ...from, defines: new Map(), folders: new Map(), possibleDefines }, CERTAIN);
  }

  /** Records in the usages why there is none, where that leaves something unknown. */
  private libraryAt(label: BazelLabel, usages: Usage[]): Declaration | undefined {
    const { loader } = this.selector;
    const found = loader.declarationOf(label);
    if (found && this.visiting.has(found)) {
      loader.workspace.files.leaveUnread(found.owner.file, "its targets depend on each other in a circle");
      return undefined;
    }
    if (found) return KINDS.has(found.kind) || found.unread !== undefined ? found : undefined;
    const path = loader.workspace.pathOf(label, label.name);
    const isKnown =
      path !== undefined && (loader.workspace.files.isFile(path) || WITHOUT_MACROS.test(label.name));
    for (const usage of isKnown ? [] : usages) {
      if (path === undefined && !label.name.includes(GAP)) usage.downloads.add(label.repository);
      else usage.unread ??= unreadClause(labelText(label));
    }
    return undefined;
  }

  private addOwnUsage({ declaration, doubts, passedOn }: CcTarget): void {
    const { selector, written } = this;
    const { owner, kind } = declaration;
    const defines = wordsOf(selector, declaration, "defines", written.folder);
    for (const define of defines.items) passedOn.defines.set(define.text, unite(define.doubts, doubts));
    for (const define of defines.possible) passedOn.possibleDefines.add(define);
    passedOn.unread = defines.unread ?? (WITHOUT_MACROS.test(kind) ? undefined : doubts[0]);

    const { workspace } = selector.loader;
    const root = workspace.pathOf({ ...owner, folder: "" })!;
    const headers = ["hdrs", "textual_hdrs"].flatMap((name) => this.contents.of(declaration, name).paths);
    const inputs = [...headers, ...this.contents.of(declaration, "srcs").paths];
    const isGenerating = inputs.some(({ text }) => text.startsWith(written.folder) && written.isFile(text));
    const add = (option: string, doubts = CERTAIN): void => keepSurer(passedOn.folders, option, doubts);
    add(`-iquote${workspace.relative(root)}`);
    if (isGenerating) add(`-iquote${joinPath(written.folder, root)}`);
    const paths = headers.map(({ text }) => text);
    for (const folder of this.headerNamer.foldersFor(declaration, paths)) add(`-I${folder}`);
    for (const { text, doubts } of wordsOf(selector, declaration, "includes", written.folder).items) {
      const folder = joinPath(owner.path, text);
      add(`-isystem${workspace.relative(folder)}`, doubts);
      add(`-isystem${joinPath(written.folder, folder)}`, doubts);
    }
  }

  private merge(into: Usage, from: Usage, reason: Doubts): void {
    this.selector.budget.spend(
      (from.defines.size + from.folders.size + from.downloads.size + from.possibleDefines.size) / 64,
    );
    for (const key of ["defines", "folders"] as const)
      for (const [item, own] of from[key]) keepSurer(into[key], item, unite(reason, own));
    for (const key of ["possibleDefines", "downloads"] as const)
      for (const item of from[key]) into[key].add(item);
    into.unread ??= from.unread;
  }
}

function emptyUsage(): Usage {
  return { defines: new Map(), possibleDefines: new Set(), folders: new Map(), downloads: new Set() };
}
