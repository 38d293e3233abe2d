/** Runs the rules on every platform, and merges what they find into one list. */
import { forgetSymbolsIfFull } from "../../link/symbol-block.js";
import { isPartOfOneSource } from "../../rules/shared/header-role.js";
import { append, groupBy } from "../../support/collections.js";
import type { Location, RuleId, Severity } from "../../finding.js";
import { BEFORE_RESULT, type LinkedSymbol, withoutArguments } from "../../link/symbol.js";
import type { Occurrence } from "../../link/unit.js";
import { RULES } from "../../rules/index.js";
import type { Explanation, Fault, Rule, Side, Survey } from "../../rules/shared/rule.js";
import type { Platform, Settings } from "../../settings/settings.js";
import type { PlatformContext } from "../rule-context.js";
import type { AnalyzedUnit } from "../incremental/run-units.js";
import { readKey } from "../incremental/dependencies.js";
import { isOnAnywhere } from "./levels.js";
import { isSuppressed } from "./suppressions.js";

/** A fault, with the rule that found it and the platform on which it is worst. */
export interface Problem extends Fault {
  rule: RuleId;
  severity: Severity;
  context: PlatformContext;
}

export interface Search {
  context: PlatformContext;
  /** Group hashes; all groups if undefined. */
  groups?: ReadonlySet<number> | undefined;
  /** Surveys that are the same there are left out. */
  other?: PlatformContext | undefined;
  /** Present where the rules that compare two trees should run. */
  base?: PlatformContext | undefined;
}

export const SEVERITY_RANK: Record<Severity, number> = { notice: 0, warning: 1, error: 2 };

const PLATFORM_NAMES: Record<Platform, string> = { linux: "Linux", windows: "Windows", macos: "macOS" };

/** The rules that run on a sample of an alternative. */
const ABOUT_DISAGREEMENT: ReadonlySet<string> = new Set(["macro-mismatch", "class-mismatch", "abi-mismatch"]);
const LINES_OF_PARAMETERS = 8;
const SAME_DEFINITION = ["path", "line", "shortName", "inline", "internal", "constant"] as const;

export function findProblems(scopes: Search[], settings: Settings): Problem[] {
  const enabled = RULES.filter(({ id }) => isOnAnywhere(id, settings));
  const makeRoom = (): void => {
    if (forgetSymbolsIfFull())
      for (const { context, other } of scopes) for (const each of [context, other]) each?.forget();
  };
  const found = scopes.flatMap(({ context, groups, other, base }) => {
    const { sample } = context.project;
    const rules = enabled.filter(({ id }) => !sample || sample.files || ABOUT_DISAGREEMENT.has(id));
    const problems = rules.flatMap((rule) =>
      surveyFaults(rule, context, other, makeRoom).flatMap((fault) =>
        isSupported(fault, context) ? problemOf(rule.id, fault, context) : [],
      ),
    );
    if (groups?.size === 0) return problems;
    const everything = rules.some((rule) => rule.compare && base);
    for (const all of context.index.groups(groups, everything, context.programs.doubledSources)) {
      const group = withoutLoneViews(all, context);
      for (const rule of rules) {
        for (const fault of unsuppressedFaults(rule, group, context, base))
          if (isOwnFault(fault, context, scopes[0]!.context) && isSupported(fault, context))
            problems.push(problemOf(rule.id, fault, context));
      }
      makeRoom();
    }
    return problems;
  });
  return mergePlatforms(found);
}

/** One fault for each entity and place, though several surveys may come upon it. */
function surveyFaults(
  rule: Rule,
  context: PlatformContext,
  other: PlatformContext | undefined,
  makeRoom: () => void,
): Fault[] {
  const surveys = context.project.sample?.files ? [] : (rule.surveys?.(context) ?? []);
  const twins = new Map(
    (surveys.length > 0 && other ? rule.surveys!(other) : []).map((survey) => [survey.id, survey]),
  );
  const hasChanged = ({ id, setting, units }: Survey): boolean => {
    const twin = twins.get(id);
    return (
      twin?.setting !== setting ||
      twin.units.length !== units.length ||
      units.some((unit, at) => unit.blocks !== twin.units[at]!.blocks)
    );
  };
  const faults = surveys.filter(hasChanged).flatMap((survey) => {
    makeRoom();
    return survey.faults();
  });
  const unsilenced = faults.flatMap((fault) => {
    const sides = fault.sides
      .map((side) => inTemplates(side, context))
      .filter((side) => !isSuppressed(rule.id, side, context.evidence.lines(side.path)));
    return sides.length >= (fault.isList ? 1 : fault.sides.length) ? { ...fault, sides } : [];
  });
  const alike = groupBy(
    unsilenced,
    ({ entity, sides }) =>
      `${entity} ${sides
        .map(({ path }) => path)
        .toSorted()
        .join()}`,
  );
  return Array.from(alike.values(), (all) => all.find(({ sides }) => worst(sides) === "error") ?? all[0]!);
}

/** Code that says `#error` on a platform that is not listed is not meant for it. */
function isSupported({ sides }: Fault, { project }: PlatformContext): boolean {
  const compiles = ({ witnesses }: Side): boolean =>
    witnesses.every(({ unit }) => !(unit as AnalyzedUnit).result.error);
  return project.configuration.listed || sides.some(compiles);
}

/** A sample counts only where its standard makes the difference; the whole platform is the better judge of the rest. */
function isOwnFault(
  { sides }: Fault,
  { project: { sample } }: PlatformContext,
  whole: PlatformContext,
): boolean {
  const isNew = ({ symbol }: Side): boolean =>
    !whole.index
      .group(symbol.group)
      .some(({ symbol: other }) => SAME_DEFINITION.every((field) => other[field] === symbol[field]));
  const files = sample?.files;
  return !files || sides.some((side) => files.has(readKey(side.symbol.path)) && isNew(side));
}

/** A header that is checked alone has guessed flags, so it has no say on files that real sources include. */
function withoutLoneViews(group: Occurrence[], context: PlatformContext): Occurrence[] {
  if (group.every(({ units }) => units.at(-1)!.index !== undefined)) return group;
  return group.flatMap(({ symbol, units }) => {
    const kept = context.isIncluded(symbol.path) ? units.filter((unit) => unit.index !== undefined) : units;
    return kept.length > 0 ? [{ symbol, units: kept }] : [];
  });
}

function unsuppressedFaults(
  rule: Rule,
  group: Occurrence[],
  context: PlatformContext,
  base: PlatformContext | undefined,
): Fault[] {
  const found = rule.check?.(group, context) ?? (base && rule.compare?.(group, context, base)) ?? [];
  if (found.length === 0) return found;
  // Here and not with the other notices, so that a second includer makes it a new warning.
  const graded = ({ hazard }: Fault, side: Side): Side =>
    hazard && isPartOfOneSource(side.symbol, context) ? { ...side, severity: "notice" } : side;
  const faults = found.map((fault) => ({
    ...fault,
    sides: fault.sides.map((side) => inTemplates(graded(fault, side), context)),
  }));
  const isSilenced = (side: Side): boolean => isSuppressed(rule.id, side, context.evidence.lines(side.path));
  return faults.flatMap((fault) => {
    const silenced = fault.sides.filter(isSilenced);
    if (silenced.length === 0) return fault;
    if (fault.sides.length - silenced.length < 2) return [];
    // The other sides may still clash among themselves.
    const rest = group.filter(({ symbol }) =>
      fault.sides.some((side) => side.symbol.path === symbol.path && !silenced.includes(side)),
    );
    return unsuppressedFaults(rule, rest, context, base).filter(({ entity }) => entity === fault.entity);
  });
}

/** A place in a configured file is shown in the file that it is made from, since that is the one to edit. */
function inTemplates(side: Side, context: PlatformContext): Side {
  const { templates } = context.project.configuration;
  const moved = <Place extends Location>(place: Place): Place =>
    Object.hasOwn(templates, place.path) ? { ...place, path: templates[place.path]! } : place;
  const explain = (): Explanation => {
    const explanation = side.explain();
    return { ...explanation, related: explanation.related?.map(moved) };
  };
  return { ...moved(side), explain };
}

function problemOf(
  rule: RuleId,
  { entity: key, sides: found, ...traits }: Fault,
  context: PlatformContext,
): Problem {
  const { listed, platform } = context.project.configuration;
  const { sample } = context.project;
  const guess = sample
    ? `the project is also built with ${sample.label}`
    : `the project is also built for ${PLATFORM_NAMES[platform]}, which \`platforms\` in the settings does not list`;
  const sides = listed
    ? found
    : found.map((side): Side => ({
        ...side,
        severity: atMostWarning(side.severity),
        guesses: [...side.guesses, guess],
      }));
  return {
    rule,
    entity: lastingEntity(key, found[0]!.symbol, context),
    sides,
    ...traits,
    severity: worst(sides),
    context,
  };
}

/** Fingerprints are made of this, so it leaves out what may change while the entity stays the same. */
function lastingEntity(
  key: string,
  { path, firstLine, line, fromMacro }: LinkedSymbol,
  { project, evidence }: PlatformContext,
): string {
  let entity = key.split(BEFORE_RESULT)[0]!;
  // On a platform that is not listed, `size_t` and `int64_t` go by their Linux names.
  const head = (): string =>
    evidence
      .lines(path)
      .slice(firstLine - 1, line + LINES_OF_PARAMETERS)
      .join(" ")
      .split("{")[0]!;
  if (
    !project.configuration.listed &&
    !project.sample &&
    entity.includes("long long") &&
    !/long\s+long|__int64/.test(head())
  )
    entity = entity.replaceAll("long long", "long");
  // A number in a name that a macro made often comes from `__LINE__`.
  return fromMacro ? entity.replace(/\d+(?!\w)/g, "#") : entity;
}

export function atMostWarning(severity: Severity): Severity {
  return severity === "error" ? "warning" : severity;
}

export function worst(sides: Side[]): Severity {
  return sides.reduce<Severity>(
    (a, { severity: b }) => (SEVERITY_RANK[b] > SEVERITY_RANK[a] ? b : a),
    "notice",
  );
}

/** Listed platforms come first, and a later one replaces a problem only with a worse one. */
function mergePlatforms(problems: Problem[]): Problem[] {
  const merged: Problem[] = [];
  const positions = new Map<string, number[]>();
  for (const problem of problems) {
    // Types such as `size_t` give one function different keys on different platforms, so go by place as well.
    const keys = problem.sides.flatMap(({ path, line, name }) => [
      `${problem.rule} ${path} ${line} ${withoutArguments(name)}`,
      `${problem.rule} ${path} ${problem.entity}`,
    ]);
    const twin = keys
      .flatMap((key) => positions.get(key) ?? [])
      .find((at) => merged[at]!.context !== problem.context);
    if (twin === undefined) {
      for (const key of keys) append(positions, key, merged.length);
      merged.push(problem);
    } else if (
      SEVERITY_RANK[problem.severity] > SEVERITY_RANK[merged[twin]!.severity] &&
      problem.context.project.configuration.listed
    ) {
      merged[twin] = problem;
    }
  }
  return merged;
}
