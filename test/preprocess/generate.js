// Generates valid programs that make heavy use of macros, conditions and includes.

const OBJECTS = ["A", "B", "C", "D"];
/** Each name keeps its parameter list, so that every call has the right number of arguments. */
const FUNCTIONS = { F: ["x"], G: ["x", "y"], H: [], V: ["x", "..."], W: ["..."] };
const NUMBERS = ["N0", "N1", "N2"];
const ATOMS = ["a", "b", "1", "2", "+", "*", ";", '"s\\n"', "'c'"];
const LITERALS =
  "0 1 2 7 63 1u 0xFFFFFFFFFFFFFFFF 9223372036854775807 010 0b11 1'000 5LL 'a' '\\377' true false".split(" ");
const OPERATORS = "+ - * & | ^ < > <= >= == != && || and or".split(" ");
const HEADER_COUNT = 3;

/** Texts by path: main.cpp, and headers that include only later ones. */
export function generateProgram(dice) {
  const files = { "main.cpp": block(dice, 0, 0, 24) };
  for (let index = 1; index <= HEADER_COUNT; index++) {
    const body = block(dice, index, 0, 6);
    const guarded = `#ifndef H${index}_H\n#define H${index}_H\n${body}#endif\n`;
    files[`h${index}.h`] = dice.pick([body, guarded, `#pragma once\nh${index}\n${body}`]);
  }
  return files;
}

function block(dice, file, depth, most) {
  return dice.several(most, () => `${line(dice, file, depth)}\n`).join("");
}

function line(dice, file, depth) {
  const roll = dice.below(20);
  if (roll < 7) return definition(dice);
  if (roll < 8) return `#undef ${dice.pick([...OBJECTS, ...NUMBERS])}`;
  if (roll < 9) return `#pragma ${dice.pick(["push", "pop"])}_macro("${dice.pick(OBJECTS)}")`;
  if (roll < 11 && file < HEADER_COUNT) return `#include "h${file + 1 + dice.below(HEADER_COUNT - file)}.h"`;
  if (roll < 14 && depth < 2) return conditional(dice, file, depth + 1);
  return `${tokens(dice, [], 3)} ; __LINE__ ;`;
}

function conditional(dice, file, depth) {
  const name = dice.pick([...OBJECTS, ...NUMBERS]);
  const heads = [
    dice.pick([
      `#if ${expression(dice, 3)}`,
      `#if ${expression(dice, 3)}`,
      `#ifdef ${name}`,
      `#ifndef ${name}`,
    ]),
    ...dice.several(2, () => dice.pick([`#elif ${expression(dice, 2)}`, `#elifdef ${name}`])),
    ...dice.several(1, () => "#else"),
  ];
  return `${heads.map((head, index) => `${head}\nbranch${index} ;\n${block(dice, file, depth, 3)}`).join("")}#endif`;
}

function definition(dice) {
  const name = dice.pick([...OBJECTS, ...NUMBERS, ...Object.keys(FUNCTIONS), ...Object.keys(FUNCTIONS)]);
  if (NUMBERS.includes(name))
    return `#undef ${name}\n#define ${name} (${expression(dice, 1).replaceAll("defined", "!")})`;
  const parameters = FUNCTIONS[name];
  const names = (parameters ?? []).map((parameter) => parameter.replace("...", "__VA_ARGS__"));
  const head = parameters ? `${name}(${parameters.join(", ")})` : name;
  return `#undef ${name}\n#define ${head} ${tokens(dice, names, 2)}`;
}

function tokens(dice, parameters, depth) {
  return dice
    .several(3, () => token(dice, parameters, depth))
    .join(dice.pick([" ", " ", " \\\n ", " /* c */ "]));
}

function token(dice, parameters, depth) {
  const roll = dice.below(12);
  const parameter = dice.pick(parameters);
  if (parameter && roll < 3) return parameter;
  if (parameter && roll < 4) return `#${parameter}`;
  if (parameter && roll < 5) return `${dice.pick(["a", "F", parameter])} ## ${dice.pick(parameters)}`;
  if (parameter === "__VA_ARGS__" && roll < 7) {
    return dice.pick([`__VA_OPT__(${dice.pick([...parameters, ...OBJECTS])} b)`, "(a, ## __VA_ARGS__)"]);
  }
  if (roll < 9 && depth > 0) return call(dice, parameters, depth - 1);
  return dice.pick([...OBJECTS, ...OBJECTS, ...ATOMS, "F", "W"]);
}

function call(dice, parameters, depth) {
  const name = dice.pick(Object.keys(FUNCTIONS));
  const count = FUNCTIONS[name].length + (FUNCTIONS[name].includes("...") ? dice.below(3) - 1 : 0);
  return `${name}(${Array.from({ length: count }, () => tokens(dice, parameters, depth)).join(", ")})`;
}

function expression(dice, depth) {
  const name = dice.pick(NUMBERS);
  if (depth === 0)
    return dice.pick([dice.pick(LITERALS), dice.pick(LITERALS), name, `defined ${name}`, `defined(${name})`]);
  const [a, b, c] = [0, 1, 2].map(() => expression(dice, dice.below(depth)));
  return dice.pick([
    `${a} ${dice.pick(OPERATORS)} ${b}`,
    `(${a} ${dice.pick(OPERATORS)} ${b}) ${dice.pick(OPERATORS)} ${c}`,
    `${dice.pick(["!", "~", "-"])} ${a}`,
    `(${a} ? ${b} : ${c})`,
    `(${a} ${dice.pick(["/", "%", "<<", ">>"])} ${dice.pick(["1", "3", "2u", "63"])})`,
  ]);
}
