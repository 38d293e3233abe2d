/** Turns the targets that the code has made into sources with flags, and links. */
import { distinct, getOrCreate } from "../../support/collections.js";
import { folderOf } from "../../support/paths.js";
import type { Flags } from "../model.js";
import { CERTAIN, unite, without, type Doubts } from "../shared/doubts.js";
import { isHeaderPath, isSourcePath, languageOf, type SourceLanguage } from "../shared/files.js";
import { allowsDuplicates, hidingOf, isArchiveOf } from "../shared/link-options.js";
import { dealBatches, splitClause } from "../shared/unity.js";
import { flagsOf, macroName, macrosIn } from "../shared/options.js";
import type { BuildTarget } from "../shared/targets.js";
import { valueOf, type Value } from "../shared/value.js";
import { is, partOf, present, quoted, show, type Held } from "./language/data.js";
import { isAbsolute } from "./language/operators.js";
import type { MesonTarget, Usage } from "./objects.js";
import { inBuildTree, resolvePath } from "./paths.js";
import type { MesonRun } from "./run.js";
import { gatherUsage } from "./usage.js";

export function describeRun(run: MesonRun): BuildTarget[] {
  const configuredMacros = [...run.configuredMacros].flatMap(([name, doubts]) =>
    run.remaining(doubts).length > 0 ? name : [],
  );
  const described = new Map<MesonTarget, BuildTarget>(
    run.targets.map((target) => {
      const { name, kind, file, given } = target;
      return [
        target,
        {
          name,
          kind,
          file,
          given: run.remaining(given),
          sources: [],
          links: [],
        },
      ];
    }),
  );
  for (const [target, result] of described) {
    run.budget.attempt(run.files, target.file, () => {
      const usage = gatherUsage(target.usage, run.budget);
      const flags = new Map<SourceLanguage, Flags>();
      for (const { data, doubts } of present(usage.sources)) {
        if (is(data, "unknown"))
          run.files.note(`${target.file}: some sources of ${quoted(target.name)} are generated or unknown.`);
        const path = findSource(run, data);
        if (path === undefined) continue;
        const language = languageOf(path);
        const own = getOrCreate(flags, language, () =>
          compile(run, target, usage, language, configuredMacros),
        );
        const all = unite(doubts, run.configured.get(path)?.doubts ?? CERTAIN);
        const parts = run.written.partsOf(path, own.includeDirs);
        result.sources.push({ path, flags: own, doubts: run.remaining(all), parts });
      }
      if (target.unitySize) joinSources(run, usage, target.unitySize, result);
      link(run, usage, result, described);
      if (target.kind !== "static") applyLinkArguments(run, usage, result);
      if (target.kind === "shared") result.publicIncludeDirs = publicFolders(run, usage);
    });
  }
  return [...described.values()];
}

function joinSources(
  run: MesonRun,
  usage: Usage,
  { data: size, doubts }: Held<number>,
  result: BuildTarget,
): void {
  const { isSplit } = dealBatches(
    result.sources.map((source) => ({ source, group: languageOf(source.path) })),
    size,
  );
  const hasOthers = usage.sources.some(({ data, isAbsent }) => isAbsent || is(data, "unknown"));
  const [doubt] = without(run.remaining(doubts), result.given ?? CERTAIN);
  if (isSplit || hasOthers) result.batchGuess = splitClause(result.name, size);
  else if (doubt) result.batchGuess = `${quoted(result.name)} is a unity build, as ${doubt}`;
}

function applyLinkArguments(run: MesonRun, usage: Usage, result: BuildTarget): void {
  const options = present(usage.link_args).map((item) => ({ text: show(item, run.budget).data }));
  if (allowsDuplicates(options)) result.allowsDuplicates = true;
  const hiding = hidingOf({
    options,
    read: (path) => run.read(fromBuildTree(run, path)),
    targetsOf: (archive) => run.targets.map(({ name }) => name).filter((name) => isArchiveOf(archive, name)),
  });
  Object.assign(result, hiding);
}

/** The compiler runs in the build tree, which most people put in the project's folder. */
function fromBuildTree({ main: { folder } }: MesonRun, path: string): string {
  return resolvePath(path.startsWith("..") ? `${folder}/build` : inBuildTree(folder), path);
}

/** What a command would write is left out. */
function findSource(run: MesonRun, data: Held["data"]): string | undefined {
  const path = is(data, "file") ? run.modelPath(data.path) : undefined;
  if (path === undefined || !isSourcePath(path)) return undefined;
  const real = run.files.realPath(path);
  return run.written.isFile(real) ? real : run.files.find(real);
}

function link(
  run: MesonRun,
  usage: Usage,
  result: BuildTarget,
  described: Map<MesonTarget, BuildTarget>,
): void {
  function add(
    to: MesonTarget,
    doubts: Doubts,
    how: Pick<BuildTarget["links"][number], "takes" | "objectsOnly">,
  ): void {
    const target = described.get(to);
    if (target) result.links.push({ target, doubts: run.remaining(doubts), ...how });
  }
  for (const { data, doubts } of present(usage.link_with))
    if (is(data, "target")) add(data.target, doubts, {});
  for (const { data, doubts } of present(usage.link_whole)) {
    if (is(data, "target")) add(data.target, doubts, data.target.kind === "static" ? { takes: "whole" } : {});
  }
  const pending = present([...usage.objects, ...usage.sources]);
  for (const item of pending) {
    const { data, doubts } = item;
    if (!is(data, "objects")) continue;
    run.budget.spend(1);
    if (!data.sources) add(data.target, doubts, { takes: "whole", objectsOnly: true });
    if (data.isRecursive)
      for (const inner of present(data.target.usage.objects)) pending.push(partOf(item, inner));
    const compiled = described.get(data.target)?.sources ?? [];
    for (const named of present(data.sources ?? [])) {
      run.budget.spendOnItems(compiled.length / 8);
      const path = findSource(run, named.data);
      const source = compiled.find((each) => each.path === path);
      if (source)
        result.sources.push({
          ...source,
          batch: undefined,
          doubts: run.remaining(unite(doubts, named.doubts)),
        });
    }
  }
  const linked = [...usage.dependencies, ...usage.link_with, ...usage.link_whole];
  result.unreadLinks = present(linked).flatMap(({ data }) => (is(data, "unknown") ? data.name : []));
}

/** Meson hands on no include folder by itself, so those of the library stand for the ones that its users get. */
function publicFolders(run: MesonRun, usage: Usage): string[] {
  return distinct(foldersOf(present(usage.include_directories)).map(({ folder }) => run.modelPath(folder)));
}

function foldersOf(items: Held[]): { folder: string; isSystem: boolean; doubts: Doubts }[] {
  return items.flatMap(({ data, doubts }) =>
    is(data, "includes")
      ? data.folders.map((folder) => ({
          folder: folder.data,
          isSystem: data.isSystem,
          doubts: unite(doubts, folder.doubts),
        }))
      : [],
  );
}

/** The folders of the generated headers among a target's sources. */
function generatedFolders(usage: Usage): string[] {
  const paths = present(usage.sources).flatMap(({ data }) => (is(data, "file") ? data.path : []));
  return distinct(paths.filter((path) => path === inBuildTree(path) && isHeaderPath(path)).map(folderOf));
}

function compile(
  run: MesonRun,
  target: MesonTarget,
  usage: Usage,
  language: SourceLanguage,
  configuredMacros: string[],
): Flags {
  const { budget, platform, written } = run;
  const { general, own } = target.args[language];
  const given = run.remaining(target.given);
  const toOptions = (items: Held[]): Value[] =>
    items.map((item) => {
      const { data, doubts } = show(item, budget);
      budget.spendOnText(data.length);
      return valueOf(data, run.remaining(doubts));
    });
  const inBothTrees = (folder: string, option = "-I", doubts = CERTAIN): Value[] =>
    [inBuildTree(folder), folder].map((each) => valueOf(option + each, run.remaining(doubts)));
  const isFolder = (item: Held): boolean => typeof item.data === "string" && /^[-/]I./.test(item.data);

  // Later macros win, and so do the folders of a target's own arguments.
  const args = [...general, ...usage.compile_args, ...own];
  const options = [
    ...(target.includesFolder ? inBothTrees(target.folder) : []),
    ...toOptions(present(own).filter(isFolder)),
    ...foldersOf(present(usage.include_directories)).flatMap(({ folder, isSystem, doubts }) =>
      inBothTrees(folder, isSystem ? "-isystem" : "-I", doubts),
    ),
    ...toOptions(present(args)),
    ...(target.includesFolder ? generatedFolders(usage).map((folder) => valueOf(`-I${folder}`)) : []),
  ];
  budget.spend(options.length + configuredMacros.length / 16);
  const isPossible = ({ doubts }: Held): boolean => without(run.remaining(doubts), given).length > 0;
  const possible = macrosIn(toOptions(args.filter((item) => item.isAbsent && isPossible(item))));
  const flags = flagsOf({
    platform,
    language,
    options,
    given,
    configuredMacros,
    possibleOptions: foldersOf(
      usage.include_directories.filter((item) => item.isAbsent && isPossible(item)),
    ).flatMap(({ folder, doubts }) => inBothTrees(folder, "-I", doubts)),
    possibleMacros: possible.map(({ text }) => macroName(text)),
    resolve(text) {
      const path = run.modelPath(fromBuildTree(run, text));
      if (path === undefined || written.isFile(path) || written.isFolder(path)) return path;
      return path.startsWith(written.folder) || !isAbsolute(text) ? undefined : path;
    },
  });
  const lost = args.find(({ data }) => is(data, "unknown"));
  const unread = lost ? `the build passes arguments that are unknown, as ${lost.doubts[0]}` : run.unread;
  return unread === undefined ? flags : { ...flags, unread };
}
