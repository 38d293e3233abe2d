/** Results remembered together with the macros that they depend on. */
import type { LimitError } from "../limits.js";

export interface Variant<Result> {
  names: Int32Array;
  /** The state that each name had. */
  states: Int32Array;
  result: Result | LimitError;
}

/** Text that differs in every unit must not make each unit search the results of all earlier ones. */
const MOST_VARIANTS = 12;

export function remember<Result>(variants: Variant<Result>[], variant: Variant<Result>): Variant<Result> {
  if (variants.unshift(variant) > MOST_VARIANTS) variants.pop();
  return variant;
}

/** Moves a variant to the front, since the next unit is likely to resemble this one. */
export function promote<Result>(variants: Variant<Result>[], index: number): Variant<Result> {
  const variant = variants[index]!;
  for (let i = index; i > 0; i--) variants[i] = variants[i - 1]!;
  variants[0] = variant;
  return variant;
}
