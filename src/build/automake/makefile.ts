/** The variables of one Makefile.am and the fragments that it includes. Rules and recipes are passed over. */
import { append } from "../../support/collections.js";
import { folderOf } from "../../support/paths.js";
import { checkDepth, type Budget } from "../shared/budget.js";
import type { BuildFiles } from "../shared/build-files.js";
import { CERTAIN, unite, type Doubts } from "../shared/doubts.js";
import type { Configure } from "./autoconf/configure.js";
import { relativePath, resolvePath } from "./paths.js";
import type { Status } from "./shell/state.js";
import { inBackticks } from "./words.js";

export interface Assignment {
  operator: string;
  text: string;
  /** Whether its conditions are likely to hold, and what that rests on. */
  isTaken: boolean;
  doubts: Doubts;
}

const ASSIGNMENT = /^ *(?:(?:override|export)[ \t]+)*([\w@.%/-]+)[ \t]*(\+=|:{0,2}=|\?=)(.*)$/s;
const CONDITIONAL = /^ *(if|else|endif|ifn?eq|ifn?def)(?![\w.-])[ \t]*(!?)[ \t]*(\w*)/;
const INCLUDE = /^(-?)include[ \t]+(\S+)[ \t]*$/;
const VARIABLE_OF_RULE = /^[^\t:=]+:[ \t]*\w*FLAGS[ \t]*[+:]?=(.*)$/;
const COMPILING_RECIPE = /\$[({](?:LT)?(?:CXX)?COMPILE[)}]/;
/** Fragments that a macro writes, and that hold only rules. */
const WRITTEN_FRAGMENT = /aminclude|doxygen|\$/i;

export class Makefile {
  readonly folder: string;
  /** A variable that is set only under conditions that cannot hold has an empty list. */
  readonly assignments = new Map<string, Assignment[]>();
  /** Options that GNU make gives to single objects. */
  readonly optionsOfRules: string[] = [];
  missingFragment: string | undefined;
  private readonly conditions: Status[] = [];
  private isSound = true;

  constructor(
    readonly path: string,
    readonly configure: Configure,
    private readonly files: BuildFiles,
    private readonly budget: Budget,
  ) {
    this.folder = folderOf(path);
  }

  /** False for a file that Automake would reject. What could be read of it is kept. */
  read(): boolean {
    this.readFragment(this.path, 0);
    if (this.conditions.length > 0) this.reject(this.path, "an `if` has no `endif`");
    return this.isSound;
  }

  private reject(path: string, reason: string): void {
    this.files.leaveUnread(path, reason);
    this.isSound = false;
  }

  private readFragment(path: string, depth: number): void {
    checkDepth(depth);
    const text = this.files.text(path) ?? "";
    this.budget.spendOnText(text.length);
    const folder = relativePath(this.folder, folderOf(path));
    const prefixes = { D: `${folder}/`, C: `${canonicalName(folder)}_` };
    const lines = text
      .replaceAll("\r\n", "\n")
      .replace(/^[ \t]*##.*\n/gm, "")
      .replace(/%(?:D|reldir)%(\/?)/g, (_, slash: string) =>
        slash ? (folder === "." ? "" : prefixes.D) : folder,
      )
      .replace(/%(?:C|canon_reldir)%(_?)/g, (_, bar: string) =>
        bar ? (folder === "." ? "" : prefixes.C) : canonicalName(folder),
      )
      .replace(/\\[ \t]*\n/g, " ")
      .split("\n");
    for (const line of lines) {
      this.budget.spend(1 + this.conditions.length / 4);
      if (!line.startsWith("\t")) this.readLine(line.split(/(?<!\\)#/, 1)[0]!, path, depth);
      else if (COMPILING_RECIPE.test(line)) this.optionsOfRules.push(line);
    }
  }

  private readLine(line: string, path: string, depth: number): void {
    const { conditions } = this;
    const [, name, operator = "", text = ""] = ASSIGNMENT.exec(line) ?? [];
    if (name) return this.assign(this.substituteIn(name), operator, text.trim());
    const [, keyword, negation, condition = ""] = CONDITIONAL.exec(line) ?? [];
    if (keyword === "if") {
      const { holds, doubts } =
        condition === "TRUE" || condition === "FALSE"
          ? { holds: condition === "TRUE", doubts: CERTAIN }
          : this.configure.conditional(condition);
      checkDepth(conditions.push({ holds: holds === !negation, doubts }));
    } else if (keyword?.startsWith("if")) {
      const holds = keyword.startsWith("ifn");
      checkDepth(conditions.push({ holds, doubts: [`${inBackticks(line)} is taken to be ${holds}`] }));
    } else if (keyword) {
      const last = conditions.pop();
      if (!last) this.reject(path, `an ${inBackticks(keyword)} has no \`if\``);
      else if (keyword === "else") conditions.push({ ...last, holds: !last.holds });
    } else if (INCLUDE.test(line)) this.include(line, depth);
    else this.optionsOfRules.push(...(VARIABLE_OF_RULE.exec(line)?.slice(1) ?? []));
  }

  /** `libx_@API@_la_SOURCES` belongs to `libx-@API@.la`, whose name is known only with the value in it. */
  private substituteIn(name: string): string {
    return name.replace(/@(\w+)@/g, (reference, variable: string) => {
      const text = this.configure.substitution(variable)?.text ?? reference;
      this.budget.spendOnText(text.length);
      return canonicalName(text);
    });
  }

  private assign(name: string, operator: string, text: string): void {
    const { conditions, assignments } = this;
    if (!assignments.has(name)) assignments.set(name, []);
    if (conditions.some(({ holds, doubts }) => !holds && doubts.length === 0)) return;
    const doubts = conditions.reduce((all, condition) => unite(all, condition.doubts), CERTAIN);
    append(assignments, name, { operator, text, doubts, isTaken: conditions.every(({ holds }) => holds) });
  }

  private include(line: string, depth: number): void {
    const [, isOptional, written = ""] = INCLUDE.exec(line)!;
    const [, top, name = ""] = /^(?:\$[({](top_)?srcdir[)}]\/)?(.*)$/s.exec(written)!;
    const path = resolvePath(top ? this.configure.root : this.folder, name);
    if (path !== undefined && this.files.isFile(path)) this.readFragment(path, depth + 1);
    else if (!isOptional && !WRITTEN_FRAGMENT.test(name)) {
      this.missingFragment = name;
      this.files.note(
        `${inBackticks(this.path)} includes ${inBackticks(name)}, which is not in the repository.`,
      );
    }
  }
}

/** The form in which a target's name starts its variables. */
export function canonicalName(name: string): string {
  return name.replace(/[^\w@]/g, "_");
}
