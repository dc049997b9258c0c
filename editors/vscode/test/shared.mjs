// The folder `shared` beside the checkout, under the rules of test-support/src/shared.rs.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

const folder = path.resolve(import.meta.dirname, "../../../../shared");

/** The text of a file, or nothing if the test of that name is to be skipped. */
export function readShared(file, testName) {
  if (fs.existsSync(path.join(folder, "schemas"))) {
    return fs.readFileSync(path.join(folder, file), "utf8");
  }

  const { PART21_REQUIRE_SHARED, PART21_SKIP_LOG } = process.env;
  assert.ok(
    PART21_REQUIRE_SHARED !== "1",
    "../shared is absent, and PART21_REQUIRE_SHARED=1 asks for it",
  );
  if (PART21_SKIP_LOG) fs.appendFileSync(PART21_SKIP_LOG, `vscode ${testName}\n`);
  console.error(`skipped ${testName}: ../shared is absent`);
  return undefined;
}
