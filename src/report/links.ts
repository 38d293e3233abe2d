/** Where the manual can be read on the web. */
import type { RuleId } from "../finding.js";

/** The package ships its rule pages, so a public CDN for npm packages serves them. */
const DEFAULT_DOCS_URL = "https://unpkg.com/odr-guard/docs";

export function ruleUrl(rule: RuleId): string {
  const base = process.env["ODR_DOCS_URL"] || DEFAULT_DOCS_URL;
  return `${base.replace(/\/+$/, "")}/rules/${rule}.md`;
}
