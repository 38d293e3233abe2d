/** Brings the analysis of a whole tree up to date, starting from that of another. */
import { inferPrograms } from "../build/infer/infer.js";
import type { Configuration, Unit } from "../build/model.js";
import { Programs } from "../link/programs.js";
import { findReferences, haveSameReferences } from "../link/references.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import { digest } from "../support/hash.js";
import { KeySet, readKey, TreeState } from "./incremental/dependencies.js";
import { chooseSamples, type Sample } from "./samples.js";
import { makePlan, optionsKeyOf, type Plan, planHeaders } from "./plan.js";
import { generatedFiles } from "./platform-view.js";
import { readJson, sameNumbers, writeJson } from "./incremental/result-store.js";
import type { Review } from "./review.js";
import { type AnalyzedUnit, type Batch, runUnits } from "./incremental/run-units.js";
import { Tally } from "./incremental/tally.js";
import { usesTestFramework } from "./test-frameworks.js";

/** Holds no snapshot and no source text, so it can be kept from one review to the next. */
export interface Project {
  plan: Plan;
  /** These two move on with the next `updateProject`. */
  tree: TreeState;
  tally: Tally;
  platforms: PlatformProject[];
  /** The first platform again, with a few of its units in other configurations. */
  samples: PlatformProject[];
  /** Keys of the files that some source includes. */
  included: ReadonlySet<number>;
  loneHeaders: string[];
}

export interface PlatformProject {
  configuration: Configuration;
  generated: TreeState;
  /** Every unit that was analysed. */
  sources: AnalyzedUnit[];
  headers: AnalyzedUnit[];
  /** Those that count, sources first. */
  units: AnalyzedUnit[];
  /** Loose sources that do not count. */
  dropped: ReadonlySet<number>;
  programs: Programs;
  /** Present where the units are only a sample. */
  sample?: Sample;
}

/** Twice what a C or C++ file takes in the cache, on average, which leaves room for its next versions. */
const CACHE_BYTES_PER_FILE = 200_000;

export async function updateProject(
  previous: Project | undefined,
  snapshot: Snapshot,
  review: Review,
): Promise<Project> {
  const tree = previous?.tree ?? new TreeState();
  const moved = tree.moveTo(snapshot.files);
  const optionsKey = optionsKeyOf(review.options, snapshot);
  const isUntouched =
    previous?.plan.optionsKey === optionsKey &&
    !moved.listingChanged &&
    !moved.paths.some((path) => previous.plan.reads.has(path));
  const plan = isUntouched ? previous.plan : makePlan(snapshot, review, optionsKey, previous?.plan);
  const planHolds = previous !== undefined && plan === previous.plan;
  const { configurations } = plan.build;
  const before = configurations.map(({ platform }) =>
    previous?.platforms.find((each) => each.configuration.platform === platform),
  );

  const batches = configurations.map((configuration, at): Batch => {
    const generated = before[at]?.generated ?? new TreeState();
    const generatedKeys = planHolds ? [] : generated.moveTo(generatedFiles(configuration)).keys;
    return {
      units: plan.units[at]!,
      configuration,
      trees: [tree, generated],
      previous: before[at]?.sources ?? [],
      samePlan: planHolds,
      changes: new KeySet(before[at] ? [...moved.keys, ...generatedKeys] : []),
    };
  });
  review.room = plan.codeCount * CACHE_BYTES_PER_FILE;
  const sources = await runUnits(batches, snapshot, review);

  const shapeHolds =
    planHolds &&
    sources.every((units, at) =>
      units.every((unit, index) =>
        sameShape(unit, before[at]!.sources[index]!, configurations[at]!.units[index]!),
      ),
    );
  const included = shapeHolds ? previous.included : includedFiles(sources.flat());
  const loneHeaders = shapeHolds ? previous.loneHeaders : unreadHeaders(plan, included);
  const headerBatches = batches.map((batch, at) => ({
    ...batch,
    units: planHeaders(configurations[at]!, loneHeaders),
    previous: before[at]?.headers ?? [],
    samePlan: shapeHolds,
  }));
  const headers = await runUnits(headerBatches, snapshot, review);

  const passedOver = new Set(
    loneHeaders.length === 0
      ? []
      : [...sources, ...headers].flat().flatMap(({ result }) => result.passedOver),
  );
  const platforms = configurations.map((configuration, at): PlatformProject => {
    const { dropped, programs } = shapeHolds
      ? before[at]!
      : link(configuration, sources[at]!, included, plan, review);
    const units = [
      ...sources[at]!.filter((_, index) => !dropped.has(index)),
      ...outermost(headers[at]!, passedOver),
    ];
    return {
      configuration,
      generated: batches[at]!.trees[1],
      sources: sources[at]!,
      headers: headers[at]!,
      units,
      dropped,
      programs,
    };
  });
  const earlier = before[0] === previous?.platforms[0] ? previous?.samples : undefined;
  const samples = await runSamples(platforms[0]!, batches[0]!, earlier, snapshot, review);
  const tally = previous?.tally ?? new Tally();
  tally.moveTo(platforms[0]!.units);
  return { plan, tree, tally, platforms, samples, included, loneHeaders };
}

async function runSamples(
  whole: PlatformProject,
  batch: Batch,
  previous: PlatformProject[] | undefined,
  snapshot: Snapshot,
  review: Review,
): Promise<PlatformProject[]> {
  const samples = chooseSamples(whole, batch.units);
  const configurations = samples.map(({ generated }) => ({
    ...whole.configuration,
    listed: false,
    ...(generated && { generated: { ...whole.configuration.generated, ...generated } }),
  }));
  const batches = samples.map(({ units, label }, at) => ({
    ...batch,
    units,
    configuration: configurations[at]!,
    previous: previous?.find(({ sample }) => sample!.label === label)?.sources ?? [],
    samePlan: false,
  }));
  return (await runUnits(batches, snapshot, review)).map((sources, at) => {
    const units = sources.filter(({ result }) => !result.error);
    return {
      ...whole,
      configuration: configurations[at]!,
      sources,
      headers: [],
      units,
      sample: samples[at]!,
    };
  });
}

/** Whether two results agree in all that decides which units count and how they link. */
function sameShape(unit: AnalyzedUnit, other: AnalyzedUnit, { loose }: Unit): boolean {
  if (unit === other) return true;
  const [a, b] = [unit.result, other.result];
  if (loose && (usesTestFramework(a) !== usesTestFramework(b) || !haveSameReferences(a.blocks, b.blocks)))
    return false;
  return sameNumbers(a.reads, b.reads) && a.definesMain === b.definesMain && !a.error && !b.error;
}

function includedFiles(units: AnalyzedUnit[]): Set<number> {
  const included = new Set<number>();
  for (const { result } of units)
    for (let at = 1; at < result.reads.length; at++) included.add(result.reads[at]!);
  return included;
}

function unreadHeaders(plan: Plan, included: ReadonlySet<number>): string[] {
  const compiled = new Set(plan.units.flat().map((unit) => unit.path));
  return plan.headers.filter((path) => !included.has(readKey(path)) && !compiled.has(path));
}

/**
 * A header that another lone header includes is best seen through that one, with the macros that it sets. One that
 * only dropped code includes is meant for a configuration that is not analysed.
 */
function outermost(headers: AnalyzedUnit[], passedOver: ReadonlySet<number>): AnalyzedUnit[] {
  const usable = headers.filter(({ result }) => !result.error);
  const byKey = new Map(usable.map((header) => [readKey(header.path), header]));
  const inner = new Set<AnalyzedUnit>();
  for (const [key, header] of byKey) {
    for (const read of header.result.reads) {
      const other = byKey.get(read);
      if (other && !other.result.reads.includes(key)) inner.add(other);
    }
  }
  const isDropped = ({ path, result }: AnalyzedUnit): boolean =>
    passedOver.has(readKey(path)) && !result.passedOver.includes(readKey(path));
  return usable.filter((header) => !inner.has(header) && !isDropped(header));
}

function link(
  configuration: Configuration,
  sources: AnalyzedUnit[],
  included: ReadonlySet<number>,
  plan: Plan,
  { cache }: Review,
): Pick<PlatformProject, "dropped" | "programs"> {
  const dropped = new Set<number>();
  const mains = new Set<number>();
  const misread = new Map<number, string>();
  for (const [index, { path, result }] of sources.entries()) {
    const { error } = result;
    if (configuration.units[index]!.loose && (error || included.has(readKey(path)))) dropped.add(index);
    else if (error)
      misread.set(
        index,
        `\`${path.replaceAll("`", "'")}\` reaches an \`#error\` with the flags that were worked out for it`,
      );
    if (result.definesMain) mains.add(index);
  }
  let built: Set<string> | undefined;
  const infer = (): Pick<Configuration, "targets" | "programs"> =>
    inferPrograms(configuration, {
      dropped,
      mains,
      isBuiltElsewhere: (path) =>
        (built ??= new Set(
          plan.build.configurations.flatMap(({ units }) =>
            units.flatMap((unit) => (unit.loose ? [] : unit.path)),
          ),
        )).has(path),
      usesTestFramework: (unit) => usesTestFramework(sources[unit]!.result),
      referencesOf: (units) => findReferences(units.map((unit) => sources[unit]!.result.blocks)),
    });
  // A review's base is often a tree that was seen before.
  const states = sources.map(({ result }) => result.state).join();
  const key = `programs ${digest(plan.key, configuration.platform, states, [...dropped].join())}`;
  const known = readJson<ReturnType<typeof infer>>(cache, key);
  const { targets, programs } = known ?? infer();
  if (!known && configuration.units.some(({ loose }) => loose)) writeJson(cache, key, { targets, programs });
  return { dropped, programs: new Programs(configuration.units, targets, programs, misread) };
}
