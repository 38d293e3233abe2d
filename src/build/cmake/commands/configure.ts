/** `configure_file`: fills in a template, and notes the macros whose outcome is a guess. */
import { fileNameOf } from "../../../support/paths.js";
import { word, type Call } from "../command.js";
import { checkLength } from "../../shared/budget.js";
import { isHeaderPath } from "../../shared/files.js";
import { CERTAIN, unite } from "../../shared/doubts.js";
import { valueOf, type Value } from "../../shared/value.js";
import { modelPath } from "../file-view.js";
import type { CMakeRun } from "../run.js";
import { isOff } from "../language/truth.js";

const CMAKEDEFINE = /#([ \t]*)cmakedefine(01)?[ \t]+(\w+)/;
const DEFINE = /^[ \t]*#[ \t]*(?:cmake)?define(?:01)?[ \t]+(\w+)/;
const ANY_REFERENCE = /@([\w/.+-]+)@|\$\{([\w/.+-]+)\}/g;
const AT_REFERENCE = /@([\w/.+-]+)@/g;

/** Stands in a written header for lines that are unknown. As a missing configuration header, it may define any macro. */
export const UNKNOWN_LINES = '#include "unknown-part-of-the-configuration.h"';

export function configureFile(call: Call): void {
  const { cmake } = call;
  const { view } = cmake;
  const input = cmake.inSource(word(call, 0));
  const named = cmake.inBinary(word(call, 1));
  const path = view.isFolder(named) || word(call, 1).endsWith("/") ? `${named}/${fileNameOf(input)}` : named;
  // Units read the repository's file, and not what is written over it.
  const overwrites = isHeaderPath(path) && cmake.files.isFile(modelPath(path) ?? "");
  if (call.words.includes("COPYONLY")) {
    if (overwrites) doubtRewrite(cmake, path, view.read(input) ?? "");
    view.copy(input, path);
    return;
  }
  const template = view.read(input);
  if (template === undefined) return;
  const { text, doubts } = configureText(template, call, isHeaderPath(path));
  if (overwrites) doubtRewrite(cmake, path, text);
  const keepsLines = text.split("\n").length === template.split("\n").length;
  if (text === template && doubts.length === 0) view.copy(input, path);
  else view.write(path, text, { template: keepsLines ? input : undefined, doubts });
}

/** A header may hold `other` instead, so the macros that the two do not define alike are uncertain. */
export function doubtRewrite({ view, budget, uncertainMacros }: CMakeRun, path: string, other: string): void {
  const texts = [view.read(path) ?? "", other];
  budget.spendOnText(texts.join("").length);
  const [present, rival] = texts.map((text) => new Set(text.split(/\r?\n/)));
  for (const line of [...present!, ...rival!]) {
    const macro = present!.has(line) && rival!.has(line) ? undefined : DEFINE.exec(line)?.[1];
    if (macro !== undefined) uncertainMacros.add(macro);
  }
}

/** The doubts are those of lines that define no macro. */
export function configureText(template: string, { cmake, words }: Call, isHeader = false): Value {
  const { variables, budget } = cmake;
  const references = words.includes("@ONLY") ? AT_REFERENCE : ANY_REFERENCE;
  const escapesQuotes = words.includes("ESCAPE_QUOTES");
  let length = template.length;
  let codeDoubts = variables.assumed;
  budget.spendOnText(length);

  function configureLine(line: string, index: number): string {
    let doubts = CERTAIN;
    function lookUp(name: string): string {
      const value = variables.get(name);
      doubts = unite(doubts, variables.remaining(value.doubts));
      budget.spend(1);
      budget.spendOnValue(value);
      checkLength((length += value.text.length));
      return escapesQuotes ? value.text.replaceAll('"', '\\"') : value.text;
    }
    const filled = line.replace(references, (_, at?: string, braced?: string) => lookUp(at ?? braced!));
    const result = resolveCMakeDefine(filled, lookUp);
    if (doubts.length === 0) return result;
    const macro = DEFINE.exec(filled)?.[1];
    if (macro === undefined) codeDoubts = unite(codeDoubts, doubts);
    else cmake.uncertainMacros.add(macro);
    return isHeader && result.trim() === "" && !lines[index - 1]?.endsWith("\\") ? UNKNOWN_LINES : result;
  }
  const lines = template.split("\n");
  budget.spendOnItems(lines.length);
  const text = lines.map(configureLine).join("\n");
  return valueOf(text, codeDoubts);
}

function resolveCMakeDefine(line: string, lookUp: (name: string) => string): string {
  const match = CMAKEDEFINE.exec(line);
  if (!match) return line;
  const [, indent, isNumeric, name] = match;
  const isOn = !isOff(lookUp(name!));
  const defined = line.replace(CMAKEDEFINE, `#${indent}define ${name}`);
  if (isNumeric) return `${defined} ${Number(isOn)}`;
  return isOn ? defined : `/* #undef ${name} */`;
}
