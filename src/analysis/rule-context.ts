/** Gives the rules their view of one platform of one tree. */
import type { Usage } from "../link/usage.js";
import { getOrCreate } from "../support/collections.js";
import { SymbolIndex } from "../link/symbol-index.js";
import { sourcesOf, type LinkedUnit } from "../link/unit.js";
import type { Trace } from "../preprocess/output.js";
import type { Evidence, FileTrace, RuleContext, Witness } from "../rules/shared/rule.js";
import type { NormalForm } from "../link/normal-form.js";
import type { LinkedSymbol } from "../link/symbol.js";
import { readKey } from "./incremental/dependencies.js";
import { readJson, writeJson } from "./incremental/result-store.js";
import { platformView } from "./platform-view.js";
import type { PlatformProject, Project } from "./project.js";
import { readerFinder } from "./readers.js";
import type { Review } from "./review.js";
import type { AnalyzedUnit } from "./incremental/run-units.js";
import type { SourceLines } from "./source-lines.js";

export interface PlatformContext extends RuleContext {
  project: PlatformProject;
  /** Whether some source includes the file, on any platform. */
  isIncluded(path: string): boolean;
  reads(unit: LinkedUnit, path: string): boolean;
  /** The files that the build model was made from. */
  buildReads: ReadonlySet<string>;
  /** Drops the symbols and the evidence that it remembers. */
  forget(): void;
}

interface Replays {
  traces: Map<string, Trace>;
  /** By path. */
  fileTraces: Map<string, FileTrace>;
  normalizers: Map<string, (symbol: LinkedSymbol) => NormalForm | undefined>;
  forms: Map<LinkedSymbol, NormalForm | undefined>;
  /** By the name that was asked about. */
  usages: Map<string | undefined, Usage>;
}

/** A unit that is asked about more names is likely to be asked about many, and then reading it whole costs less. */
const MOST_NAMES_ASKED_SINGLY = 2;

export function ruleContexts(project: Project, lines: SourceLines, review: Review): PlatformContext[] {
  return [...project.platforms, ...project.samples].map((platform) => {
    const compiled = lazy(
      () => new Set((platform.sample ? project.platforms[0]! : platform).units.flatMap(sourcesOf)),
    );
    const byIndex = lazy(() => new Map(platform.units.map((unit) => [unit.index, unit])));
    const filesOf = (unit: LinkedUnit): string[] =>
      [...(unit as AnalyzedUnit).result.reads].flatMap((key) => project.tree.pathOf(key) ?? []);
    const index = new SymbolIndex(platform.units);
    const replays = new Map<LinkedUnit, Replays>();
    return {
      project: platform,
      programs: platform.programs,
      isSample: platform.sample !== undefined,
      isListed: platform.configuration.listed,
      unitAt: (place) => byIndex().get(place),
      index,
      evidence: gatherEvidence(platform, lines, review, replays),
      isCompiled: (path) => compiled().has(path),
      isIncluded: (path) => project.included.has(readKey(path)),
      reads: (unit, path) => (unit as AnalyzedUnit).result.reads.includes(readKey(path)),
      buildReads: project.plan.reads,
      filesOf,
      readersOf: readerFinder(platform.units),
      forget() {
        index.forget();
        replays.clear();
      },
    };
  });
}

/** Replays single units. That is cheaper than keeping tokens and members for the few symbols that get reported. */
function gatherEvidence(
  platform: PlatformProject,
  lines: SourceLines,
  { frontend, cache }: Review,
  replays: Map<LinkedUnit, Replays>,
): Evidence {
  const source = platformView(lines.snapshot, platform.configuration);
  const replaysOf = (unit: LinkedUnit): Replays =>
    getOrCreate(replays, unit, () => ({
      traces: new Map(),
      fileTraces: new Map(),
      normalizers: new Map(),
      forms: new Map(),
      usages: new Map(),
    }));
  const trace = ({ unit, symbol }: Witness): Trace =>
    getOrCreate(replaysOf(unit).traces, `${symbol.firstLine} ${symbol.lastLine} ${symbol.path}`, () =>
      frontend.trace(source, unit, symbol),
    );
  const namesAsked = new Map<LinkedUnit, Set<string | undefined>>();
  const loadUsage = (unit: LinkedUnit, name: string | undefined): Usage => {
    const { key: unitKey, result } = unit as AnalyzedUnit;
    const key = `usage ${unitKey} ${result.state} ${name ?? ""}`;
    const known = readJson<Usage>(cache, key);
    if (known) return known;
    const usage = frontend.usage(source, unit, name);
    writeJson(cache, key, usage);
    return usage;
  };
  return {
    usage(unit, wanted) {
      const names = getOrCreate(namesAsked, unit, () => new Set());
      if (wanted !== undefined && names.size < MOST_NAMES_ASKED_SINGLY) names.add(wanted);
      const name = names.has(wanted) ? wanted : undefined;
      return getOrCreate(replaysOf(unit).usages, name, () => loadUsage(unit, name));
    },
    lines: (path) => lines.of(path),
    trace,
    fileTrace: ({ unit, symbol: { path } }) =>
      getOrCreate(replaysOf(unit).fileTraces, path, () => {
        const { includedFrom, macros } = frontend.trace(source, unit, {
          path,
          firstLine: 1,
          lastLine: Infinity,
        });
        // A source that the build writes only stands for its parts.
        return {
          includedFrom: includedFrom.filter((line) => !unit.parts || line.path !== unit.path),
          macros,
        };
      }),
    normalForm: ({ unit, symbol }) => {
      const { forms, normalizers } = replaysOf(unit);
      return getOrCreate(forms, symbol, () =>
        getOrCreate(normalizers, symbol.path, () => frontend.normalizer(source, unit, symbol.path))(symbol),
      );
    },
  };
}

function lazy<Value>(create: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= create());
}
