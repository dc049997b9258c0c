// Compressed files.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import {
  demoBytes,
  notification,
  problem,
  productRow,
  sample,
  status,
  useVsCode,
} from "./workbench.mjs";

const test = useVsCode();

const packed = gzipSync(sample);
const padding = `/* ${"padding ".repeat(125)}*/\n`.repeat(55_000);
const files = {
  "really.stp": packed,
  "sample.stpZ": gzipSync(sample.replace("PDM_SCHEMA {1.2}", "AUTOMOTIVE_DESIGN")),
  "house.ifczip": demoBytes("house.ifczip"),
  "cut.stp.gz": packed.subarray(0, 200),
  "large.stpZ": gzipSync(sample.replace("/* Products */\n", padding)),
};

test("compressed files", files, async (window, step) => {
  const inExplorer = (name) => window.find(".explorer-folders-view .monaco-list-row", name);

  await step("a .stp file that is compressed, as the first file of the window", async () => {
    await window.openChecked("really.stp");
    await window.sees(".squiggly-error");
    await window.seesRows(".tabs-container .tab", [/really\.stp/]);
    await window.goTo("'det|ail'");
    await window.summon(
      () => window.command("Show or Focus Hover"),
      ".monaco-hover",
      /part › detail/,
    );
    await window.press("Escape");
  });

  await step("typing and saving changing nothing", async () => {
    await window.type("x");
    await window.sees(".monaco-editor-overlaymessage", /compressed/);
    await window.screenshot("archive");
    await window.press("ControlOrMeta+s");
    assert.deepEqual(fs.readFileSync(path.join(window.folder, "really.stp")), packed);
  });

  await step("an editable copy, from the link in that message", async () => {
    const link = ".monaco-editor-overlaymessage a";
    await window.summon(() => window.type("x"), link);
    await window.find(link).click();
    await window.sees(".tab.active.dirty", "really-2.stp");
    await window.press("ControlOrMeta+s");
    await window.seesNo(".tab.dirty");
    assert.equal(await window.seesSaved("really-2.stp", "END-ISO"), sample);
    await window.command("View: Close All Editors in Group");
  });

  await step("the text following the file", async () => {
    await window.command("Focus on Problems View");
    await window.write({ "really.stp": gzipSync(sample.replace("#42", "#43")) }, problem, /#43/);
    await window.seesNo(problem, /#42/);
  });

  await step("a single click giving a preview", async () => {
    await inExplorer("sample.stpZ").click();
    await window.sees(status, /^\s*AP214/);
    await window.seesRows(".tabs-container .tab .italic", [/sample\.stpZ/]);
  });

  await step("a damaged one saying so", async () => {
    await inExplorer("cut.stp.gz").click();
    await window.sees(notification, /could not unpack cut\.stp\.gz: [^/]*damaged/);
    await window.screenshot("archive-damaged");
    await window.command("Notifications: Clear All Notifications");
  });

  await step("one that unpacks to over 50 MB being checked on disk", async () => {
    await inExplorer("large.stpZ").click();
    await window.find(status, "Check file on disk").click();
    await window.find(problem, /#42.*Ln 55034, Col 51/).click();
    await window.sees(status, /Ln 55034,/);
  });

  await step("a ZIP file, with its tree", async () => {
    await window.openChecked("house.ifczip");
    await window.find(status, /^\s*IFC/).click();
    await window.sees(productRow);
  });
});
