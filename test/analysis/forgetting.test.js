// A large repository makes the rules drop their symbols now and then. Here they do so at every chance.
import { readdirSync, readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { SymbolIndex } from "../../src/link/symbol-index.js";
import { LIMITS } from "../../src/support/limits.js";
import { comparable, review } from "../support/project.js";

const folder = new URL("../../fixtures/cases/reports/", import.meta.url);
const usual = LIMITS.decodedSymbolBytes;

afterEach(() => (LIMITS.decodedSymbolBytes = usual));

test("dropped symbols change no report", async () => {
  const forget = vi.spyOn(SymbolIndex.prototype, "forget");
  for (const name of readdirSync(folder).filter((each) => each.endsWith(".case"))) {
    const text = readFileSync(new URL(name, folder), "utf8");
    LIMITS.decodedSymbolBytes = usual;
    const expected = comparable(await review(text));
    LIMITS.decodedSymbolBytes = 0;
    expect(comparable(await review(text)), name).toBe(expected);
  }
  expect(forget).toHaveBeenCalled();
});
