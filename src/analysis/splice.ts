/**
 * Carries a plain edit (see `plain-edit.ts`) over from a few units to all the others that read the edited files.
 *
 * A unit's result is a trail of steps, one for each chunk. A unit that was analysed in full shows what each step from
 * an edited file has become. Another unit with those steps swaps them in, and replays its whole trail: if every step
 * still reads what it read when it was recorded, analysing the unit would give just these steps again.
 */
import { getOrCreate, groupBy } from "../collections.js";
import { PortableCells, type Recording } from "../link/cells.js";
import type { Fragment } from "../link/fragment.js";
import type { FileSource } from "../preprocess/output.js";
import { fileNameOf } from "../paths.js";
import { namesInPlainEdit } from "../preprocess/plain-edit.js";
import { KeySet, readKey, type TreeState } from "./dependencies.js";
import type { UnitResult } from "./result-store.js";
import type { Review } from "./review.js";
import type { SavedStep, Trail } from "./trails.js";

export interface Edits {
  before: FileSource;
  after: FileSource;
  /** The files that both versions have, with other content. */
  paths: string[];
  /** The keys of all that changed, these files included. */
  keys: number[];
}

/** `needs` names the step for which no fitting replacement is known yet; without it, splicing cannot work. */
export type Spliced = { result: UnitResult } | { needs?: string };

export class Splicer {
  readonly #edited = new Set<string>();
  readonly #names = new Set<string>();
  readonly #blockers: KeySet;
  /** By the origin of an old step. */
  readonly #replacements = new Map<string, SavedStep[]>();
  readonly #cells = new PortableCells();
  readonly #recordings = new Map<SavedStep, Recording>();

  constructor(
    edits: Edits,
    candidates: UnitResult[],
    tree: TreeState,
    private readonly review: Review,
  ) {
    const reads = new Set<number>();
    for (const last of candidates) for (const key of last.reads) reads.add(key);
    const byName = groupBy(
      [...reads].flatMap((key) => tree.pathOf(key) ?? []),
      fileNameOf,
    );
    const twins: string[] = [];
    for (const path of edits.paths) {
      if (!reads.has(readKey(path)) || !this.#examine(path, edits)) continue;
      // The edit may make `#pragma once` take two files of one name for the same, or no longer so.
      twins.push(...byName.get(fileNameOf(path))!.filter((other) => other !== path));
    }
    const plain = new Set([...this.#edited].map(readKey));
    this.#blockers = new KeySet([...edits.keys.filter((key) => !plain.has(key)), ...twins.map(readKey)]);
  }

  splice(last: UnitResult): Spliced {
    const old = this.#trailIfPlain(last);
    if (!old) return {};
    const steps: SavedStep[] = [];
    this.#cells.startUnit();
    for (const step of old.steps) {
      const isEdited = this.#isEdited(step);
      const fitting = isEdited
        ? this.#replacements.get(step.origin)?.find((each) => this.#replays(each))
        : this.#replays(step) && step;
      if (!fitting) return isEdited ? { needs: step.id } : {};
      steps.push(fitting);
    }
    const fragments = new Set<Fragment>();
    const known = new Map(last.fragments.map((fragment) => [fragment.id, fragment]));
    for (const { fragmentId } of steps) {
      if (fragmentId === undefined) continue;
      const fragment = known.get(fragmentId) ?? this.review.results.fragment(fragmentId);
      if (!fragment) return {};
      fragments.add(fragment);
    }
    const definesMain = [...fragments].some((fragment) => fragment.heading.definesMain);
    const trail = this.review.trails.saveAgain({ ...old, steps });
    return { result: { ...last, fragments: [...fragments], definesMain, trail } };
  }

  /** Takes note of what the edit did to a unit that was analysed in full. */
  learn(last: UnitResult, result: UnitResult): void {
    const [old, current] = [this.#trailIfPlain(last)?.steps, this.review.trails.load(result.trail)?.steps];
    if (!old || old.length !== current?.length) return;
    const linesUp = (step: SavedStep, at: number): boolean =>
      step.leaves === current[at]!.leaves && step.files.join() === current[at]!.files.join();
    if (!old.every(linesUp)) return;
    for (const [at, step] of old.entries()) {
      if (!this.#isEdited(step)) continue;
      const known = getOrCreate(this.#replacements, step.origin, () => []);
      if (!known.includes(current[at]!)) known.push(current[at]!);
    }
  }

  /** Takes a file in if its edit is plain. */
  #examine(path: string, { before, after }: Edits): boolean {
    const { preprocessor, table } = this.review.frontend;
    const [old, current] = [before, after].map((source) => preprocessor.file(source, path));
    const names = old && current && namesInPlainEdit(old, current, table);
    if (!names) return false;
    this.#edited.add(path);
    for (const name of names) this.#names.add(name);
    return true;
  }

  #trailIfPlain(last: UnitResult): Trail | undefined {
    if (last.error || last.skipped || this.#blockers.affects(last)) return undefined;
    const trail = this.review.trails.load(last.trail);
    return trail?.disguisedMacros.some((name) => this.#names.has(name)) ? undefined : trail;
  }

  #isEdited({ files }: SavedStep): boolean {
    return files.some((path) => this.#edited.has(path));
  }

  #replays(step: SavedStep): boolean {
    return this.#cells.replay(getOrCreate(this.#recordings, step, () => this.#cells.adopt(step.recording)));
  }
}
