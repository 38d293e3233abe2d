import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { SettingsFile } from "../../src/settings/schema.js";

const schema = z.toJSONSchema(SettingsFile, { target: "draft-7" });

test("the shipped JSON Schema is current; `npm run schema` rewrites it", async () => {
  await expect(`${JSON.stringify(schema, undefined, 2)}\n`).toMatchFileSnapshot("../../docs/odr.schema.json");
});

test.each([
  ["version: 1\ncomments: false\nrules: { static-in-header: off }", true],
  ["cmake-options: { A: ON, B: true, C: 17 }\ndefines: { X: 1, Y: }", true],
  ["rules: { static-in-headers: off }", false],
  ["failon: error", false],
])("an editor judges %j as valid: %s", (text, valid) => {
  expect(new Ajv({ allowUnionTypes: true }).validate(schema, parse(text))).toBe(valid);
});
