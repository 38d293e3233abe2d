// FUZZ_SECONDS sets how long this runs, and FUZZ_SEED where it starts. By default it makes a few fixed runs.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/build/cmake/commands/index.js";
import { describeBuild } from "../../src/build/describe.js";
import { build } from "./helper.js";

const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
const seed = Number(process.env.FUZZ_SEED ?? 1);
const length =
  seconds > 0
    ? { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: seconds * 1000 }
    : { numRuns: 200 };

const SAMPLE = readFileSync(new URL("language.cmake", import.meta.url), "utf8");
const SAMPLE_LINES = SAMPLE.split("\n").filter((line) => /^\s*(?!while)\w+\(.*\)$/.test(line));
const WORDS = [
  ...new Set(SAMPLE.match(/\b[A-Z][A-Z_]+\b/g)),
  ...`PUBLIC PRIVATE INTERFACE STATIC SHARED OBJECT MODULE ALIAS IMPORTED TARGET SOURCE PROPERTIES SOURCES FILE_SET
    HEADERS LINK_LIBRARIES GLOB GLOB_RECURSE READ STRINGS GENERATE OUTPUT CONTENT COPY DESTINATION REQUIRED FORCE
    constructor __proto__`.split(/\s+/),
];
const VALUES =
  String.raw`a b x a.cpp b.c sub self.cmake c.h.in . .. / * "" 0 1 -1 99 ; \; [ ] -DX -I "(a|b)*" ( ) $ENV{E}
  $<TARGET_OBJECTS:b> $<$<BOOL:1>:b> $<TARGET_PROPERTY:a,SOURCES> $<JOIN:a;b,x> $<FILTER:a,INCLUDE,+> $<IF: $< >`
    .split(/\s+/)
    .concat("${x}", '"${x}"', "${ARGN}", "${${x}}", "${", "${CMAKE_BINARY_DIR}/g.h");

const argument = fc.oneof(
  fc.constantFrom(...WORDS),
  fc.constantFrom(...VALUES),
  fc.constantFrom("a", "b", "x"),
);
const name = fc.oneof(
  fc.constantFrom(...COMMANDS.keys()),
  fc.constantFrom(
    "list",
    "string",
    "file",
    "set",
    "set_property",
    "cmake_path",
    "target_link_libraries",
    "x",
  ),
  fc.constantFrom(
    ..."if elseif else endif foreach endforeach function endfunction macro endmacro return block".split(" "),
  ),
);
const command = fc
  .tuple(name, fc.array(argument, { maxLength: 6 }))
  .map(([head, args]) => `${head}(${args.join(" ")})`);
const mutated = fc
  .tuple(fc.constantFrom(...SAMPLE_LINES), fc.nat(8), argument)
  .map(([line, index, added]) => {
    const words = line.slice(0, -1).split(" ");
    return `${words.toSpliced(1 + (index % words.length), 1, added).join(" ")})`;
  });
const line = fc.oneof(
  { arbitrary: command, weight: 20 },
  { arbitrary: mutated, weight: 10 },
  { arbitrary: fc.string(), weight: 1 },
);
const script = fc.array(line, { maxLength: 30, size: "max" }).map((lines) => lines.join("\n"));

test(
  "any CMake code gives a sound model, and the same one each time",
  { timeout: (seconds + 60) * 1000 },
  () => {
    const property = fc.property(script, script, (main, other) => {
      const files = {
        "CMakeLists.txt": `add_executable(a a.cpp)\nadd_library(b b.c)\n${main}`,
        "sub/CMakeLists.txt": other,
        "self.cmake": other,
        "c.h.in": "#cmakedefine x @x@",
      };
      const { model } = build(files);
      for (const { flags, units, targets, programs } of model.configurations) {
        expect(units.every((unit) => flags[unit.flags])).toBe(true);
        expect(
          targets.every((target) => target.units.every(({ unit }) => units[unit] && !units[unit].loose)),
        ).toBe(true);
        expect(
          programs.every(
            ({ members }) => members.length > 0 && members.every(({ target }) => targets[target]),
          ),
        ).toBe(true);
      }
      expect(describeBuild(JSON.parse(JSON.stringify(model)))).toBe(describeBuild(build(files).model));
    });
    fc.assert(property, { seed, ...length });
  },
);
