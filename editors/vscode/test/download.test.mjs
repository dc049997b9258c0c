// Schemas and rules that are not loaded, and their download from the tests' own mirror.

import assert from "node:assert/strict";
import { mirror } from "./mirror.mjs";
import { readShared } from "./shared.mjs";
import { notification, sample, status, useVsCode } from "./workbench.mjs";

const test = useVsCode();

const toolPath = sample.replace("PDM_SCHEMA {1.2}", "INTEGRATED_CNC_SCHEMA");
const files = { "sample.stp": sample, "path.stpnc": toolPath };

test("downloading a schema", files, async (window, step) => {
  await step("the offer for an unknown schema, and nothing fetched unasked", async () => {
    await window.openChecked("path.stpnc");
    await window.sees(status, "Schema not loaded");
    await window.goTo("INTEGRATED|_CNC", toolPath);
    await window.quickFixes(/download/i);
    assert.deepEqual(mirror.requests, []);
    await window.choose(/download/i);
    await window.sees(notification, /404/);
  });

  await step("a stalled download being cancelled", async () => {
    mirror.stalls = true;
    await window.openChecked("sample.stp");
    await window.sees(status, "Rules not loaded");
    await window.command("part21: Download schema and rules");
    await window.sees(`${notification} .monaco-button`, "Cancel");
    await window.screenshot("download");
    await window.find(`${notification} .monaco-button`, "Cancel").click();
    await window.sees(notification, /cancelled/i);
    mirror.stalls = false;
  });

  const schema = readShared("schemas/pdm12.exp", "downloading a schema");
  if (!schema) return;

  await step("one click bringing the rules", async () => {
    mirror.files["pdm_schema_12.exp"] = schema;
    await window.find(status, "Rules not loaded").click();
    await window.sees(`${status}[aria-label*="EXPRESS rules: checked"]`);
    await window.seesNo(status, "not loaded");
    await window.screenshot("downloaded");
  });
});
