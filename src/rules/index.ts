/** Every rule, in the order of the manual. */
import { classMismatch } from "./class-mismatch.js";
import { declarationMismatch } from "./declaration-mismatch.js";
import { definitionNotVisible } from "./definition-not-visible.js";
import { dllimportInline } from "./dllimport-inline.js";
import { duplicateDefinition } from "./duplicate-definition.js";
import { exportedInlineChange } from "./exported-inline-change.js";
import { headerDefinition } from "./header-definition.js";
import { inlineMismatch } from "./inline-mismatch.js";
import { internalInInline } from "./internal-in-inline.js";
import { macroMismatch } from "./macro-mismatch.js";
import { perUnitState } from "./per-unit-state.js";
import type { Rule } from "./rule.js";
import { staticInHeader } from "./static-in-header.js";

export const RULES: readonly Rule[] = [
  headerDefinition,
  staticInHeader,
  perUnitState,
  classMismatch,
  inlineMismatch,
  macroMismatch,
  duplicateDefinition,
  definitionNotVisible,
  internalInInline,
  declarationMismatch,
  dllimportInline,
  exportedInlineChange,
];
