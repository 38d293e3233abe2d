/** All that the commands of one CMake run read and change. */
import type { Platform } from "../../settings/settings.js";
import type { BuildFiles } from "../shared/build-files.js";
import { getOrCreate } from "../../support/collections.js";
import type { Budget } from "../shared/budget.js";
import { Regex, type Match } from "./language/regex.js";
import { CERTAIN, type Doubts } from "../shared/doubts.js";
import { EMPTY, UNSET, doubted, valueOf, type Value } from "../shared/value.js";
import { Variables, type VariableScope } from "./language/variables.js";
import { compareVersions } from "./language/versions.js";
import { Packages } from "./packages.js";
import { Properties } from "./properties.js";
import { isVendoredFolder } from "../shared/switches.js";
import { Switches, type SwitchLessons } from "./switches.js";
import { BINARY_ROOT, SOURCE_ROOT, FileView, modelPath, resolvePath } from "./file-view.js";

export type TargetType =
  | "EXECUTABLE"
  | "STATIC_LIBRARY"
  | "SHARED_LIBRARY"
  | "MODULE_LIBRARY"
  | "OBJECT_LIBRARY"
  | "INTERFACE_LIBRARY"
  | "UNKNOWN_LIBRARY"
  | "UTILITY";

export interface CMakeTarget {
  name: string;
  type: TargetType;
  isImported: boolean;
  directory: Directory;
  properties: Properties;
  /** The assumptions under which the target exists. Seen from the target itself, they are facts. */
  given: Doubts;
}

export interface Directory {
  source: string;
  binary: string;
  parent: Directory | undefined;
  /** It holds another project's code: a vendored folder, a submodule or fetched content. */
  isDependency: boolean;
  scope: VariableScope;
  properties: Properties;
  /** By absolute path. */
  sourceProperties: Map<string, Properties>;
  targets: CMakeTarget[];
}

/** The versions that brought in the policies which change what is built. */
const POLICY_VERSIONS = { CMP0054: "3.1", CMP0063: "3.3", CMP0077: "3.13", CMP0126: "3.21" };

/** Lists macros that code which was not run may have defined. CMake itself has no such property. */
export const POSSIBLE_DEFINITIONS = "POSSIBLE_DEFINITIONS";

/** The same for include folders. */
export const POSSIBLE_FOLDERS = "POSSIBLE_FOLDERS";

/** Lists reasons for `Flags.unread`. CMake has no such property either. */
export const UNREAD_OPTIONS = "UNREAD_OPTIONS";

/** Set on a target of `cuda_add_library` or `cuda_add_executable`: nvcc's command line. */
export const FIND_CUDA_OPTIONS = "FIND_CUDA_OPTIONS";

export class CMakeRun {
  readonly packages = new Packages();
  readonly variables: Variables;
  readonly view: FileView;
  readonly switches: Switches;
  readonly globalProperties: Properties;
  readonly targets = new Map<string, CMakeTarget>();
  readonly aliases = new Map<string, CMakeTarget>();
  /** By source folder. */
  readonly directories = new Map<string, Directory>();
  readonly languages = new Set<string>();
  readonly systemIncludeDirs = new Set<string>();
  /** Macros of generated headers that a real build may define otherwise. */
  readonly uncertainMacros = new Set<string>();
  /** In a trial of several options: for each macro, the doubts of its definitions. */
  macroDoubts: Map<string, Set<string>> | undefined;
  /** Files to write once generator expressions can be evaluated. */
  readonly lateFiles: {
    path: string;
    content: string;
    condition: string;
    directory: Directory;
    doubts: Doubts;
  }[] = [];
  /** For each source that a custom command makes, the sources that it is given. All paths are absolute. */
  readonly stepInputs = new Map<string, string[]>();
  /** In-tree folders of the dependencies that `FetchContent_Declare` has named. */
  readonly declaredContent = new Map<string, string>();
  /** A file of an absent submodule was to be included, so unknown commands may be its own. */
  lacksIncludedCode = false;
  directory: Directory;
  /** The absolute path of the file whose code is running. */
  file: string;
  private readonly regexes = new Map<string, Regex>();

  constructor(
    readonly files: BuildFiles,
    readonly platform: Platform,
    /** The names of the cache entries that the settings give. */
    readonly fixedOptions: ReadonlySet<string>,
    root: string,
    readonly budget: Budget,
    lessons: SwitchLessons,
  ) {
    this.switches = new Switches(this, lessons);
    this.variables = new Variables(
      budget,
      (name) => this.packages.variable(name),
      (name, isSet) => this.switches.read(name, isSet),
    );
    this.globalProperties = new Properties(budget);
    this.view = new FileView(files, this.budget);
    this.file = `${root}/CMakeLists.txt`;
    this.directory = this.addDirectory(root, BINARY_ROOT + root.slice(SOURCE_ROOT.length), undefined);
  }

  /** Starts a folder in the current scope. */
  addDirectory(source: string, binary: string, parent: Directory | undefined): Directory {
    const { scope } = this.variables;
    const properties = new Properties(this.budget);
    const path = modelPath(source) ?? source;
    const isDependency =
      (parent?.isDependency ?? false) ||
      isVendoredFolder(path) ||
      this.files.submoduleOf(path) !== undefined ||
      [...this.declaredContent.values()].includes(source);
    const directory = {
      source,
      binary,
      parent,
      isDependency,
      scope,
      properties,
      sourceProperties: new Map(),
      targets: [],
    };
    this.directories.set(source, directory);
    this.variables.bind("CMAKE_CURRENT_SOURCE_DIR", valueOf(source));
    this.variables.bind("CMAKE_CURRENT_BINARY_DIR", valueOf(binary));
    return directory;
  }

  /** Leaves the current folder. Its variables stay as they are now, whatever its parent goes on to do. */
  endDirectory(): void {
    const { scope, parent } = this.directory;
    for (const name of this.lateVariables()) scope.values.set(name, this.variables.getNormal(name, scope));
    this.directory = parent ?? this.directory;
  }

  /** The variables that are read after all the code has run. */
  private lateVariables(): string[] {
    const type = this.variables.text("CMAKE_BUILD_TYPE").toUpperCase();
    const flags = ["C", "CXX", "CUDA", "EXE_LINKER", "SHARED_LINKER", "MODULE_LINKER"].flatMap((tool) => [
      `CMAKE_${tool}_FLAGS`,
      `CMAKE_${tool}_FLAGS_${type}`,
    ]);
    return [...flags, "CMAKE_BUILD_TYPE", "CMAKE_INCLUDE_CURRENT_DIR", "policy CMP0063"];
  }

  target(name: string): CMakeTarget | undefined {
    return this.targets.get(name) ?? this.aliases.get(name);
  }

  inSource(path: string): string {
    return resolvePath(path, this.directory.source);
  }

  inBinary(path: string): string {
    return resolvePath(path, this.directory.binary);
  }

  /** The value as something that holds only where the current command runs. */
  conditional(value: Value): Value {
    return doubted(value, this.variables.assumed);
  }

  regex(pattern: string): Regex {
    return getOrCreate(this.regexes, pattern, () => new Regex(pattern, this.budget));
  }

  /** Sets `CMAKE_MATCH_<n>`, or empties them after a failed match. */
  storeMatch(match: Match | undefined, doubts: Doubts = CERTAIN): void {
    const { variables } = this;
    const last = variables.getNormal("CMAKE_MATCH_COUNT");
    // Any group may match in a text that is not known.
    const stale = doubts.length + last.doubts.length > 0 ? 9 : Number(last.text) || 0;
    for (let index = 0; index <= Math.min(9, Math.max(stale, match?.groups.length ?? 0)); index++) {
      const name = `CMAKE_MATCH_${index}`;
      const group = match?.groups[index];
      const old = variables.getNormal(name);
      if (group) variables.bind(name, valueOf(group, doubts));
      else if (old.text !== "" || old.doubts.length + doubts.length > 0)
        variables.bind(name, doubted(old.unset ? UNSET : EMPTY, doubts));
    }
    const count = match ? match.groups.findLastIndex((group) => group !== "") : 0;
    variables.bind("CMAKE_MATCH_COUNT", valueOf(String(Math.max(count, 0)), doubts));
  }

  /** Policies live among the variables, under names that code cannot easily collide with. */
  setPolicy(policy: string, behaviour: string): void {
    this.variables.bind(`policy ${policy}`, valueOf(behaviour));
  }

  setPolicyVersion(version: string): void {
    for (const [policy, since] of Object.entries(POLICY_VERSIONS)) {
      const isNew = compareVersions(version, since) >= 0;
      this.setPolicy(policy, isNew ? "NEW" : this.variables.text(`CMAKE_POLICY_DEFAULT_${policy}`) || "OLD");
    }
  }

  usesOldPolicy(policy: keyof typeof POLICY_VERSIONS, scope?: VariableScope): boolean {
    return this.variables.getNormal(`policy ${policy}`, scope).text === "OLD";
  }

  get fileInSnapshot(): string {
    return modelPath(this.file) ?? this.file;
  }

  leaveUnread(reason: string): void {
    // Code that the build wrote may only look wrong because a value in it is unknown.
    if (this.files.isFile(this.fileInSnapshot)) this.files.leaveUnread(this.fileInSnapshot, reason);
    else this.note(reason);
  }

  note(text: string): void {
    this.files.note(`${this.fileInSnapshot}: ${text}`);
  }
}
