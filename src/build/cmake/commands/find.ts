/** Commands that look for, or download, things outside the repository. What they look for is likely found. */
import { sections, word, wordAfter, type Call, type CommandTable } from "../command.js";
import { CERTAIN, type Doubts } from "../../shared/doubts.js";
import { isOff, isOn } from "../language/truth.js";
import { valueOf } from "../../shared/value.js";
import { EXTERNAL_ROOT, resolvePath } from "../file-view.js";
import { openMpOption } from "../../shared/predefined.js";
import { addSubdirectory, findIncluded } from "./directories.js";

export const FIND_COMMANDS: CommandTable = {
  find_package: findPackage,
  find_dependency: findPackage,
  pkg_check_modules: findPackage,
  pkg_search_module: findPackage,
  find_program: findItem,
  find_library: findItem,
  find_file: findItem,
  find_path: findItem,
  fetchcontent_declare: (call) => {
    const folder = wordAfter(call, "SOURCE_DIR");
    if (folder !== undefined)
      call.cmake.declaredContent.set(word(call, 0).toLowerCase(), call.cmake.inSource(folder));
  },
  fetchcontent_makeavailable: (call) => {
    for (const name of call.words) {
      const folder = populate(call, name);
      if (!call.cmake.directories.has(folder))
        addSubdirectory(call, folder, `_deps/${name.toLowerCase()}-build`);
    }
  },
  fetchcontent_populate: (call) => void populate(call, word(call, 0)),
};

const FIND_KEYWORDS = ["NAMES", "PATHS", "HINTS", "PATH_SUFFIXES", "DOC"];

function findPackage(call: Call): void {
  const { variables, packages, fixedOptions, platform } = call.cmake;
  const name = word(call, 0);
  const results = [`${name}_FOUND`, `${name.toUpperCase()}_FOUND`];
  const fixed = results.find((result) => fixedOptions.has(result));
  const isDisabled = isOn(variables.text(`CMAKE_DISABLE_FIND_PACKAGE_${name}`));
  const isFound = fixed === undefined ? !isDisabled : !isOff(variables.getCached(fixed).text);
  const isCertain = !isFound || fixed !== undefined || call.words.includes("REQUIRED") || name === "Threads";
  const doubts: Doubts = isCertain ? CERTAIN : [`the package \`${name}\` is assumed to be found`];
  for (const result of results) variables.set(result, valueOf(isFound ? "TRUE" : "FALSE", doubts));
  if (isFound) packages.add(name, doubts);
  const module = isFound ? findIncluded(call.cmake, `Find${name}`) : undefined;
  if (module !== undefined) call.runner.skimFile(module, doubts);
  if (name === "OpenMP" && isFound) {
    for (const language of ["C", "CXX"])
      variables.set(`OpenMP_${language}_FLAGS`, valueOf(openMpOption(platform), doubts));
  }
  if (name === "Threads") {
    variables.set(
      platform === "windows" ? "CMAKE_USE_WIN32_THREADS_INIT" : "CMAKE_USE_PTHREADS_INIT",
      valueOf("1"),
    );
  }
}

function findItem(call: Call): void {
  const { variables } = call.cmake;
  const variable = word(call, 0);
  if (!isOff(variables.text(variable))) return;
  const found = findInRepository(call);
  const doubts =
    found !== undefined || call.words.includes("REQUIRED")
      ? CERTAIN
      : [`\`${variable}\` is assumed to be found`];
  const value = valueOf(found ?? `${EXTERNAL_ROOT}/${variable}`, doubts);
  variables.setCached(variable, value);
  if (!variables.getNormal(variable).unset) variables.set(variable, value);
}

function findInRepository({ name: command, args, cmake }: Call): string | undefined {
  const found = sections(args.slice(1), FIND_KEYWORDS);
  const under = (keyword: string): string[] => (found.get(keyword) ?? []).map(({ text }) => text);
  const names = [...under("").slice(0, 1), ...under("NAMES")];
  for (const place of [...under("HINTS"), ...under("PATHS"), ...under("").slice(1)]) {
    for (const suffix of [...under("PATH_SUFFIXES"), "."]) {
      const folder = resolvePath(suffix, cmake.inSource(place));
      cmake.budget.spend(1 + names.length);
      const file = names.map((name) => resolvePath(name, folder)).find((path) => cmake.view.isFile(path));
      if (file !== undefined) return command === "find_path" ? folder : file;
    }
  }
  return undefined;
}

/** Sets the variables of a fetched dependency, and returns its folder. */
function populate({ cmake }: Call, name: string): string {
  const key = name.toLowerCase();
  const folder = cmake.declaredContent.get(key) ?? `${EXTERNAL_ROOT}/${key}`;
  cmake.variables.set(`${key}_SOURCE_DIR`, valueOf(folder));
  cmake.variables.set(`${key}_BINARY_DIR`, valueOf(`${EXTERNAL_ROOT}/${key}-build`));
  cmake.variables.set(`${key}_POPULATED`, valueOf("TRUE"));
  return folder;
}
