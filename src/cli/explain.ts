/** The `explain` command. */
import { closest } from "fastest-levenshtein";
import { RULE_IDS } from "../finding.js";
import { InputError } from "../snapshot/input-error.js";
import { readPackageFile } from "./package.js";

/** A rule's page, or without a rule the index of all. */
export function explain(name: string | undefined): string {
  if (name === undefined) return readPackageFile("docs/rules/README.md");
  const rule = closest(name.toLowerCase(), RULE_IDS);
  if (rule === name.toLowerCase()) return readPackageFile(`docs/rules/${rule}.md`);
  throw new InputError(
    `there is no rule "${name}"; the nearest is "${rule}". "odr-guard explain" lists all.`,
  );
}
