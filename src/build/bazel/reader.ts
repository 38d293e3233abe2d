/** Reads a Bazel build: runs its Starlark once, and then configures the targets for each platform. */
import type { Platform, Settings } from "../../settings/settings.js";
import { foldersAbove } from "../../support/paths.js";
import { Budget } from "../shared/budget.js";
import type { BuildFiles } from "../shared/build-files.js";
import { isSourcePath } from "../shared/files.js";
import { GeneratedFiles } from "../shared/generated-files.js";
import { joinDescriptions, type BuildDescription, type BuildReader } from "../shared/reader.js";
import { describeTargets } from "../shared/targets.js";
import { readOptions } from "./bazelrc.js";
import { FlagMaker } from "./flags.js";
import { TargetGraph } from "./graph.js";
import { Host } from "./host.js";
import { joinPath } from "./labels.js";
import { linkTargets } from "./links.js";
import { Loader } from "./loading/loader.js";
import { Selector } from "./selector.js";
import { findWorkspaces, ROOT_PACKAGE, Workspace } from "./workspace.js";

export const bazelReader: BuildReader = { system: "bazel", open };

const MENTIONS_CPP = /cc_|cpp|\.c[cx"']/;

function open(files: BuildFiles, settings: Settings): ReturnType<BuildReader["open"]> {
  const roots = findWorkspaces(files);
  if (roots.length === 0) return undefined;
  const loading = new Budget("Bazel");
  const loaders = roots.map((root) => new Loader(new Workspace(files, root), loading));
  const withSources = new Set(files.paths.filter(isSourcePath).flatMap(foldersAbove));
  return (platform) => {
    const budget = new Budget("Bazel");
    return joinDescriptions(
      loaders.map((loader) => describeWorkspace(loader, settings, platform, withSources, budget)),
    );
  };
}

function describeWorkspace(
  loader: Loader,
  settings: Settings,
  platform: Platform,
  withSources: ReadonlySet<string>,
  budget: Budget,
): BuildDescription {
  const { workspace } = loader;
  const { files, root } = workspace;
  const host = new Host(platform, readOptions(workspace, settings.bazelOptions, platform, budget));
  const selector = new Selector(loader, host, budget);
  const targetPlatform = host.option("platforms");
  if (targetPlatform) {
    budget.attempt(files, joinPath(root, ".bazelrc"), () =>
      selector.adoptPlatform(workspace.label(targetPlatform, ROOT_PACKAGE)),
    );
  }

  const written = new GeneratedFiles(files, budget, "bazel");
  const graph = new TargetGraph(selector, written);
  const deleted = (host.options.get("deleted_packages") ?? []).flatMap((list) => list.split(","));
  for (const name of workspace.packages(deleted)) {
    const file = workspace.buildFileOf(name)!;
    // The packages of other languages are run only if a C++ target needs them.
    if (!withSources.has(workspace.pathOf(name)!) && !MENTIONS_CPP.test(files.text(file) ?? "")) continue;
    for (const declaration of loader.packageOf(name)!.declarations.values())
      budget.attempt(files, file, () => graph.add(declaration));
  }

  const all = [...graph.targets.values()].filter((target) => target !== null);
  const flags = new FlagMaker(selector, written);
  for (const target of all) budget.attempt(files, target.declaration.owner.file, () => flags.prepare(target));
  const targets = linkTargets(all, selector, flags);
  return { ...describeTargets("bazel", files, targets), ...written.describe(), roots: [root] };
}
