/** Gives the rules their view of one platform of one tree. */
import { getOrCreate } from "../collections.js";
import { SymbolIndex } from "../link/symbol-index.js";
import type { LinkedUnit } from "../link/unit.js";
import type { Trace } from "../preprocess/output.js";
import type { Evidence, RuleContext, Witness } from "../rules/rule.js";
import type { ClassDeclaration, Declaration } from "../syntax/records.js";
import { readKey } from "./dependencies.js";
import { platformView } from "./platform-view.js";
import type { PlatformProject, Project } from "./project.js";
import type { Review } from "./review.js";
import type { AnalyzedUnit } from "./run-units.js";
import type { SourceLines } from "./source-lines.js";

export interface PlatformContext extends RuleContext {
  project: PlatformProject;
  /** Whether some source includes the file, on any platform. */
  isIncluded(path: string): boolean;
  reads(unit: LinkedUnit, path: string): boolean;
}

interface Replays {
  traces: Map<string, Trace>;
  declarations: Map<string, Declaration[]>;
}

export function ruleContexts(project: Project, lines: SourceLines, review: Review): PlatformContext[] {
  const pathsByKey = lazy(
    () => new Map([...lines.snapshot.files.keys()].map((path) => [readKey(path), path])),
  );
  return project.platforms.map((platform) => {
    const compiled = lazy(
      () => new Set(platform.units.flatMap((unit) => (unit.index === undefined ? [] : unit.path))),
    );
    const readers = new Map<string, LinkedUnit[]>();
    const filesOf = (unit: LinkedUnit): string[] =>
      [...(unit as AnalyzedUnit).result.reads].flatMap(
        (key) => project.tree.pathOf(key) ?? pathsByKey().get(key) ?? [],
      );
    return {
      project: platform,
      programs: platform.programs,
      index: new SymbolIndex(platform.units),
      evidence: gatherEvidence(platform, lines, review, filesOf),
      isCompiled: (path) => compiled().has(path),
      isIncluded: (path) => project.included.has(readKey(path)),
      reads: (unit, path) => (unit as AnalyzedUnit).result.reads.includes(readKey(path)),
      readersOf: (path) =>
        getOrCreate(readers, path, () => {
          const key = readKey(path);
          return platform.units.filter((unit) => unit.result.reads.includes(key));
        }),
    };
  });
}

/** Replays single units. That is cheaper than keeping tokens and members for the few symbols that get reported. */
function gatherEvidence(
  platform: PlatformProject,
  lines: SourceLines,
  { frontend }: Review,
  filesOf: (unit: LinkedUnit) => string[],
): Evidence {
  const source = platformView(lines.snapshot, platform.configuration);
  const replays = new Map<LinkedUnit, Replays>();
  const replaysOf = (unit: LinkedUnit): Replays =>
    getOrCreate(replays, unit, () => {
      lines.snapshot.preload(filesOf(unit));
      return { traces: new Map(), declarations: new Map() };
    });
  return {
    lines: (path) => lines.of(path),
    trace: ({ unit, symbol }) =>
      getOrCreate(replaysOf(unit).traces, `${symbol.firstLine} ${symbol.lastLine} ${symbol.path}`, () =>
        frontend.trace(source, unit, symbol),
      ),
    classAt: (witness) => {
      const { unit, symbol } = witness;
      const declarations = getOrCreate(replaysOf(unit).declarations, symbol.path, () =>
        frontend.chunks(source, unit, symbol.path).flatMap(({ chunk }) => chunk.declarations),
      );
      return findClass(declarations, witness);
    },
  };
}

function findClass(declarations: Declaration[], witness: Witness): ClassDeclaration | undefined {
  const { path, line, shortName, hash } = witness.symbol;
  for (const declaration of declarations) {
    if (declaration.kind === "class" && declaration.path === path && declaration.line === line) {
      const isIt =
        declaration.name.parts.at(-1)?.text === shortName && hash?.endsWith(` ${declaration.hash}`);
      if (isIt) return declaration;
    }
    const inner =
      declaration.kind === "namespace"
        ? declaration.declarations
        : declaration.kind === "class" && declaration.members;
    const found = inner && findClass(inner, witness);
    if (found) return found;
  }
  return undefined;
}

function lazy<Value>(create: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= create());
}
