/** Turns compiler options, in GCC's or MSVC's spelling, into flags. */
import type { Platform } from "../../settings/settings.js";
import { distinct } from "../../support/collections.js";
import type { Flags } from "../model.js";
import type { SourceLanguage } from "./files.js";
import { macrosOfSwitch } from "./predefined.js";

/** Maps a path in an option to one in the snapshot; undefined where it lies outside. */
export type PathResolver = (path: string) => string | undefined;

/** What GCC 12, MSVC and AppleClang assume when no option names a standard. */
const DEFAULT_STANDARDS = {
  "c++": { linux: 2017, windows: 2014, macos: 2014 },
  c: { linux: 2017, windows: 1990, macos: 2017 },
} as const;
const STANDARD_NICKNAMES: Record<string, string> = {
  "89": "90",
  "9x": "99",
  "0x": "11",
  "1x": "11",
  "1y": "14",
  "1z": "17",
  "18": "17",
  "2a": "20",
  "2b": "23",
  "2x": "23",
  "2c": "26",
  latest: "23",
};
const OPTION_WITH_VALUE =
  /^(?:-(isystem|iquote|idirafter|include(?!-)|imacros)|[-/](D|U|I|FI|external:I|imsvc))(.*)$/s;
const FORCES_INCLUDE = new Set(["include", "imacros", "FI"]);
const STANDARD_OPTION = /^(?:--?std=|[-/]std:)(?:c|gnu)(\+\+)?(\w+)$/;
const CPU_OPTION = /^-m(?:arch=|32$|(?:no-)?(?:s?sse|avx|fma|bmi|popcnt|lzcnt|aes|pclmul|sha|f16c|crc|cx16))/;
export const LAYOUT_SWITCH = /^(?:-f(no-)?(short-enums|pack-struct(?:=\d+)?)|[-/](Zp\d*))$/;
const TAKES_NEXT_WORD = new Set(["-o", "-MF", "-MT", "-MQ", "-isysroot", "-include-pch", "-Xlinker"]);

export function defaultFlags(platform: Platform, written: SourceLanguage): Flags {
  const language = written === "cuda" ? "c++" : written;
  return {
    platform,
    language,
    ...(written === "cuda" && { cuda: true }),
    standard: DEFAULT_STANDARDS[language][platform],
    defines: [],
    uncertainMacros: [],
    includeDirs: [],
    searchBySuffix: false,
    forcedIncludes: [],
    hiddenVisibility: false,
    cpuOptions: [],
    commonSymbols: false,
  };
}

/** The year of a standard written as `17`, `98` or `2a`. */
export function standardYear(name: string): number | undefined {
  const digits = Object.hasOwn(STANDARD_NICKNAMES, name) ? STANDARD_NICKNAMES[name]! : name;
  if (!/^\d\d$/.test(digits)) return undefined;
  return Number(digits) + (Number(digits) >= 89 ? 1900 : 2000);
}

/** Reads `NAME` or `NAME=VALUE`. */
export function parseDefine(text: string): Flags["defines"][number] {
  const equals = text.indexOf("=");
  return equals < 0
    ? { name: text, value: "1" }
    : { name: text.slice(0, equals), value: text.slice(equals + 1) };
}

/** Changes `flags` as the options would. Options that do not affect the analysis are passed over. */
export function applyOptions(flags: Flags, options: string[], resolve: PathResolver): void {
  const words = options.flatMap(plainWords);
  const systemDirs: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index]!;
    const match = OPTION_WITH_VALUE.exec(word);
    // Outside Windows a leading slash starts a path, such as /Users.
    if (!match || (word.startsWith("/") && flags.platform !== "windows")) {
      if (TAKES_NEXT_WORD.has(word)) index++;
      else if (word !== "-Ofast" || words.findLast((each) => /^-O\w*$/.test(each)) === word)
        applySwitch(flags, word);
      continue;
    }
    const option = match[1] ?? match[2]!;
    const value = match[3] || words[++index];
    if (!value) continue;
    if (option === "D") flags.defines.push(parseDefine(value));
    else if (option === "U") flags.defines.push({ name: value, value: null });
    else if (FORCES_INCLUDE.has(option)) {
      flags.forcedIncludes.push(resolve(value) ?? value);
    } else {
      const folder = resolve(value);
      if (folder !== undefined)
        (option === "I" || option === "iquote" ? flags.includeDirs : systemDirs).push(folder);
    }
  }
  flags.includeDirs = distinct([...flags.includeDirs, ...systemDirs]);
  flags.cpuOptions = distinct(flags.cpuOptions).toSorted();
}

/** For an option that names an include folder: the folder, or empty text if it is the next word. */
export function attachedFolder(word: string): string | undefined {
  const [, long, short, value] = OPTION_WITH_VALUE.exec(word) ?? [];
  return short === "D" || short === "U" || FORCES_INCLUDE.has(long ?? short ?? "") ? undefined : value;
}

/** Unwraps what is passed on to the preprocessor, and shortens long spellings. */
export function plainWords(option: string): string[] {
  if (option === "-Xclang" || option === "-Xpreprocessor") return [];
  if (option.startsWith("-Wp,")) return option.split(",").slice(1);
  const long = /^-(-include|-imacros)(?:=(.*))?$/s.exec(option);
  return long ? long.slice(1).filter(Boolean) : [option];
}

/** A module map is passed in the same way, and holds no macros. */
export function isResponseFile(word: string): boolean {
  return /^@[^@]+$/.test(word) && !word.endsWith(".modmap");
}

function applySwitch(flags: Flags, word: string): void {
  const standard = STANDARD_OPTION.exec(word.replace(/^-std=iso9899:(?:19|20)(\d\d)$/, "-std=c$1"));
  const layout = LAYOUT_SWITCH.exec(word);
  if (standard) {
    const isForCpp = standard[1] !== undefined;
    if (isForCpp === (flags.language === "c++"))
      flags.standard = standardYear(standard[2]!) ?? flags.standard;
  } else if (word.startsWith("-fvisibility=")) flags.hiddenVisibility = /hidden|internal/.test(word);
  else if (word === "-fcommon" || word === "-fno-common") flags.commonSymbols = word === "-fcommon";
  else if (word === "-fgnu89-inline" && flags.language === "c") flags.oldInline = true;
  else if (word === "-fno-gnu89-inline") delete flags.oldInline;
  else if (word === "-Wno-unused-function") flags.allowsUnused = true;
  else if (word === "-ansi") flags.standard = flags.language === "c" ? 1990 : 1998;
  else if (layout) setLayout(flags, layout[3] ? `/${layout[3]}` : `-f${layout[2]}`, layout[1] === undefined);
  else if (isResponseFile(word))
    flags.unread = "the build takes options from a response file that was not read";
  else if (CPU_OPTION.test(word)) flags.cpuOptions.push(word);
  else if (/^[-/]arch:/.test(word)) flags.cpuOptions.push(`/${word.slice(1)}`);
  else flags.defines.push(...macrosOfSwitch(word, flags));
}

/** A later value of a switch replaces an earlier one. GCC keeps `-fpack-struct` apart from `-fpack-struct=N`. */
function setLayout(flags: Flags, option: string, isOn: boolean): void {
  const kindOf = (text: string): string => text.replace(/\d+$/, "");
  const others = (flags.layoutSwitches ?? []).filter((each) => kindOf(each) !== kindOf(option));
  const all = isOn ? [...others, option] : others;
  if (all.length > 0) flags.layoutSwitches = all.toSorted();
  else delete flags.layoutSwitches;
}

/** What the definitions leave of a macro. Undefining one says something only if the compiler predefines it. */
export function macroValue(defines: Flags["defines"], name: string): string | null | undefined {
  const value = defines.findLast((define) => define.name === name)?.value;
  return /^__(?:EXCEPTIONS|GXX_RTTI|cpp_)/.test(name) ? value : (value ?? undefined);
}
