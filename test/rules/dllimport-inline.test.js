import { expect, test } from "vitest";
import { review } from "../support/project.js";
import { sharedHeader } from "./helper.js";

const HEADER = sharedHeader(`
#ifdef _WIN32
#define API __declspec(dllimport)
#else
#define API
#endif
struct API Exported { int late(); inline int early(); };
inline int Exported::late() { return 1; }
inline int Exported::early() { return 2; }
struct Plain { int late(); };
inline int Plain::late() { return 3; }`);

test("off by default", async () => {
  expect((await review(HEADER)).findings).toEqual([]);
});

test("reports only the member of the DLL's class that becomes inline late", async () => {
  const { findings } = await review(HEADER, { rules: { "dllimport-inline": "notice" } });
  expect(findings).toMatchObject([
    { rule: "dllimport-inline", severity: "notice", symbol: "Exported::late" },
  ]);
});
