/** For `duplicate-state`: an inline variable or a static local that two binaries use, and at least one hides. */
import type { Program, Target } from "../../build/model.js";
import { isInlineState, type LinkedSymbol } from "../../link/symbol.js";
import type { LinkedUnit, Occurrence } from "../../link/unit.js";
import { meansOneOf } from "../../link/usage.js";
import { isHiddenIn } from "../../link/visibility.js";
import { distinct, getOrCreate, groupBy } from "../../support/collections.js";
import { byDefinition } from "./header-role.js";
import { type Explanation, type Fault, type RuleContext, sideAt } from "./rule.js";
import { copyOf, likelyUsers, MOST_ASKED, usesNamed } from "./users.js";
import { code, unitName } from "./wording.js";

const MOST_PROCESSES_EXAMINED = 4;

export function splitSingletons(group: Occurrence[], context: RuleContext): Fault[] {
  const states = group.filter(({ symbol }) => isInlineState(symbol) && !symbol.compiledAsC);
  if (states.length === 0 || !context.isListed || context.isSample) return [];
  return byDefinition(states).flatMap((forms) => faultOf(forms, context) ?? []);
}

interface Holder {
  binary: Target;
  units: LinkedUnit[];
  hides: boolean;
  guess: string | undefined;
}

function faultOf(forms: Occurrence[], context: RuleContext): Fault | undefined {
  const { programs } = context;
  const { symbol } = forms[0]!;
  const symbolIn = new Map(forms.flatMap((form) => form.units.map((unit) => [unit, form.symbol])));
  const mayBeHidden = ([{ flags }, own]: [LinkedUnit, LinkedSymbol]): boolean =>
    flags.platform === "windows" || flags.hiddenVisibility || own.visibility === "hidden";
  if (
    ![...symbolIn].some(mayBeHidden) &&
    !programs.targets.some((target) => target.versionScript ?? target.excludedLibs)
  )
    return undefined;
  if (!programs.targets.some(({ kind }) => kind === "shared")) return undefined;

  const byTarget = groupBy(
    likelyUsers(symbol, symbolIn.keys())
      .flat()
      .flatMap((unit) => programs.targetsOf(unit).map((target) => ({ unit, target }))),
    ({ target }) => target,
  );
  const holders = new Map<Program, Holder | null>();
  const holderOf = (link: Program): Holder | null =>
    getOrCreate(holders, link, () => {
      const binary = programs.ownTarget(link);
      // Only the objects that a link is sure to take show that a binary uses it.
      const members = link.members.filter(
        ({ via, target }) => via === "object" && byTarget.has(programs.targets[target]!),
      );
      const seats = members.flatMap(({ target }) => byTarget.get(programs.targets[target]!)!);
      const hides = seats.some(({ unit, target }) =>
        isHiddenIn(binary, target, symbolIn.get(unit)!, unit.flags),
      );
      return seats.length > 0
        ? { binary, units: seats.map(({ unit }) => unit), hides, guess: members[0]!.guess }
        : null;
    });

  let examined = 0;
  for (const process of byTarget.size > 0 ? programs.programs : []) {
    if (!["executable", "shared"].includes(programs.ownTarget(process).kind)) continue;
    const likely = programs.binariesOf(process).flatMap((link) => holderOf(link) ?? []);
    if (likely.length < 2 || !likely.some(({ hides }) => hides)) continue;
    if (++examined > MOST_PROCESSES_EXAMINED) break;
    const users = likely.slice(0, MOST_ASKED).flatMap((holder) => {
      const unit = holder.units
        .slice(0, MOST_ASKED)
        .find((each) => instancesIn(each, symbol, context).length > 0);
      return unit ? { ...holder, unit, instances: instancesIn(unit, symbol, context) } : [];
    });
    for (const hider of users.filter(({ hides }) => hides)) {
      const other = users.find(
        (each) => each !== hider && each.instances.some((instance) => hider.instances.includes(instance)),
      );
      if (other) return faultBetween(symbol, process, [hider, other], context);
    }
  }
  return undefined;
}

/** Each instance of a template has its own state. */
function instancesIn(unit: LinkedUnit, symbol: LinkedSymbol, context: RuleContext): string[] {
  if (symbol.kind === "function")
    return copyOf(symbol, unit, context).flatMap(({ shared }) => shared!.instance ?? []);
  const isOfTemplate = symbol.template || symbol.key.includes("<");
  return usesNamed(symbol, unit, context).flatMap((use) =>
    meansOneOf(use, [symbol]) ? (use.classArguments?.join() ?? (isOfTemplate ? [] : "")) : [],
  );
}

function faultBetween(
  symbol: LinkedSymbol,
  process: Program,
  users: (Holder & { unit: LinkedUnit })[],
  { programs }: RuleContext,
): Fault {
  const [hider, other] = users as [(typeof users)[0], (typeof users)[0]];
  const [local] = symbol.staticLocals ?? [];
  const name = local ? `${symbol.name}::${local.name}` : symbol.name;
  const loading = process.members.filter(({ target }) =>
    users.some(({ binary }) => binary === programs.targets[target]),
  );
  const isWindows = hider.unit.flags.platform === "windows";
  const explain = (): Explanation => ({
    title: `${code(hider.binary.name)} and ${code(other.binary.name)} each have their own ${code(name)}`,
    details: [
      `Both use it (${unitName(hider.unit)} and ${unitName(other.unit)}), and ${code(process.name)} loads ${users.some(({ binary }) => binary.name === process.name) ? "the other" : "both"}.`,
      `${isWindows ? "It is not exported" : `${code(hider.binary.name)} hides it from the loader`}, so the two are not merged, and what one writes the other never sees.`,
    ],
    remedy: `Export ${symbol.member ? "its class" : "it"}, or move the definition to a source file of one library and export it from there.`,
  });
  const guesses = distinct([...loading.map(({ guess }) => guess), hider.guess, other.guess, symbol.doubt]);
  const side = sideAt(symbol, {
    severity: "warning",
    guesses,
    witnesses: users.map(({ unit }) => ({ symbol, unit })),
    explain,
  });
  return { entity: name, sides: [local ? { ...side, name, shortName: local.name, line: local.line } : side] };
}
