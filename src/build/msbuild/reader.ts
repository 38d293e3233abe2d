/** Reads Visual Studio's C++ projects by evaluating them as MSBuild would, short of running any target. */
import type { Settings } from "../../settings/settings.js";
import { distinct } from "../../support/collections.js";
import { folderOf } from "../../support/paths.js";
import { Budget } from "../shared/budget.js";
import type { BuildFiles } from "../shared/build-files.js";
import { isFileOf } from "../shared/files.js";
import type { BuildDescription, BuildReader } from "../shared/reader.js";
import { describeTargets, type BuildTarget } from "../shared/targets.js";
import { dealBatches } from "../shared/unity.js";
import { compileSources } from "./flags.js";
import { Libraries, forcesOutput } from "./links.js";
import { withoutOutdated } from "./outdated.js";
import { ProjectFiles } from "./project-files.js";
import { evaluateProject, type EvaluatedProject } from "./projects.js";
import { readSolution } from "./solutions.js";
import { truthOf } from "./text.js";

export const msbuildReader: BuildReader = {
  system: "msbuild",
  onlyPlatform: "windows",
  open: (files, settings) => (files.paths.some(isProject) ? () => describe(files, settings) : undefined),
};

function isProject(path: string): boolean {
  return /\.vcxproj$/i.test(path);
}

function describe(files: BuildFiles, settings: Settings): BuildDescription {
  const repository = new ProjectFiles(files, new Budget("MSBuild"));
  const projects = withoutOutdated(evaluateAll(repository, settings), repository, settings);
  // Whatever the evaluation has cost, the projects that it did finish are worth describing.
  repository.budget.reset();
  const targets = makeTargets(projects, repository);
  const roots = projects.flatMap(({ path, solution }) => [path, solution?.path ?? path]).map(folderOf);
  return {
    ...describeTargets("msbuild", files, targets),
    generated: {},
    templates: {},
    roots: distinct(roots),
  };
}

function evaluateAll(repository: ProjectFiles, settings: Settings): EvaluatedProject[] {
  const { files, budget } = repository;
  const paths = files.paths.filter((path) => isFileOf("msbuild", path));
  for (const path of paths) repository.survey(path);
  const globals = Object.fromEntries(
    Object.entries(settings.msbuildProperties).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const wanted = { name: globals["configuration"] ?? "Debug", platform: globals["platform"] ?? "x64" };
  const solutions = paths
    .filter((path) => /\.slnx?$/i.test(path))
    .flatMap((path) => budget.attempt(files, path, () => readSolution(path, wanted, repository)) ?? [])
    .filter(({ projects }) => projects.size > 0)
    .toSorted((a, b) => b.projects.size - a.projects.size);
  const invocation = { repository, solutions, wanted, globals };
  return paths
    .filter(isProject)
    .flatMap((path) => budget.attempt(files, path, () => evaluateProject(path, invocation)) ?? []);
}

function makeTargets(projects: EvaluatedProject[], repository: ProjectFiles): BuildTarget[] {
  const { files, budget } = repository;
  const libraries = new Libraries(projects, budget);
  const targets = new Map(
    projects.map((project): [EvaluatedProject, BuildTarget] => {
      const { name, kind, path: file } = project;
      return [project, { name, kind, file, sources: [], links: [] }];
    }),
  );
  for (const [project, target] of targets) {
    budget.attempt(files, project.path, () => {
      target.sources = compileSources(project, libraries.referencedBy(project), repository);
      if (truthOf(project.properties.get("EnableUnitySupport").text)) joinSources(project, target);
      if (forcesOutput(project)) target.allowsDuplicates = true;
      target.links = libraries
        .linksOf(project)
        .map((link) => ({ ...link, target: targets.get(link.target)! }));
    });
  }
  return [...targets.values()];
}

/** MSBuild joins sources that have the same options, in batches whose size depends on the machine. */
function joinSources({ sources }: EvaluatedProject, target: BuildTarget): void {
  const joined = target.sources.filter(
    ({ flags }, at) =>
      !flags.cuda && truthOf(sources[at]!.metadata.get("includeinunityfile")?.text ?? "") !== false,
  );
  const kinds = distinct(joined.map(({ flags }) => flags));
  dealBatches(
    joined.map((source) => ({ source, group: String(kinds.indexOf(source.flags)) })),
    0,
  );
  target.batchGuess = `MSBuild puts the two sources into one unity file of \`${target.name}\``;
}
