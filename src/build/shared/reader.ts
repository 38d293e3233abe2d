/** What a reader of one build system has to provide. */
import type { BuildSystem, Platform, Settings } from "../../settings/settings.js";
import type { BuildFiles } from "./build-files.js";
import { type Alternative, BUILD_FOLDER, type Flags, type Program, type Target } from "../model.js";

export interface BuildReader {
  system: BuildSystem;
  /**
   * The one platform that the system builds for; it is asked about no other. Where this is the repository's main
   * build, the platform counts as listed, unless the settings give `platforms`.
   */
  onlyPlatform?: Platform;
  /** Returns a function that describes the build on a platform, if the repository uses this system. */
  open(files: BuildFiles, settings: Settings): ((platform: Platform) => BuildDescription) | undefined;
}

/** A configuration before its flags and units are numbered. */
export interface BuildDescription {
  targets: DescribedTarget[];
  programs: Program[];
  generated: Record<string, string>;
  templates: Record<string, string>;
  /** Folders that the description speaks for. Sources elsewhere are built in some other way. */
  roots: string[];
  /** What holds for the whole of each alternative, by its label. */
  trials?: Map<string, Pick<Alternative, "isBuildType" | "generated">>;
  /** Not for readers: the main build is for another platform, so no program of this one is to be inferred. */
  isBuiltElsewhere?: true;
}

export interface DescribedTarget extends Omit<Target, "units"> {
  sources: DescribedSource[];
}

export interface DescribedSource {
  path: string;
  /** Sources with equal flags should share the object, which makes numbering them cheap. */
  flags: Flags;
  guess?: string;
  /** For a source that the build writes: the repository's sources that it includes. */
  parts?: string[];
  /** As in `Target`. */
  batch?: number;
  /** By the label of an alternative that also compiles it: the definitions that change there. */
  alternatives?: ReadonlyMap<string, Flags["defines"]>;
}

/** The files of the repository that compiling the source stands for. */
export function pathsOf({ path, parts }: DescribedSource): string[] {
  return [...(path.startsWith(BUILD_FOLDER) ? [] : [path]), ...(parts ?? [])];
}

/** Puts descriptions side by side. Where two generate one file, the first stands. */
export function joinDescriptions(parts: BuildDescription[]): BuildDescription {
  const whole: BuildDescription = { targets: [], programs: [], generated: {}, templates: {}, roots: [] };
  for (const part of parts) {
    const offset = whole.targets.length;
    for (const target of part.targets) whole.targets.push(target);
    for (const { name, members } of part.programs) {
      whole.programs.push({
        name,
        members: members.map((member) => ({ ...member, target: member.target + offset })),
      });
    }
    for (const [path, text] of Object.entries(part.generated)) {
      if (Object.hasOwn(whole.generated, path)) continue;
      whole.generated[path] = text;
      if (Object.hasOwn(part.templates, path)) whole.templates[path] = part.templates[path]!;
    }
    for (const [label, trial] of part.trials ?? []) {
      const earlier = whole.trials?.get(label)?.generated;
      const generated = earlier ? { ...trial.generated, ...earlier } : trial.generated;
      (whole.trials ??= new Map()).set(label, { ...trial, generated });
    }
    for (const root of part.roots) whole.roots.push(root);
  }
  return whole;
}
