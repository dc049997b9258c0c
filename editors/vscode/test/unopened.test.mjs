// Files that are not open: the check of a workspace, and links into other files.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { demo, notification, problem, sample, status, useVsCode } from "./workbench.mjs";

const test = useVsCode();

const cart = demo("cart.stp");
const frame = demo("frame.stp");
const activeTab = ".tabs-container .tab.active";
const errors = (count) => `#status\\.problems[aria-label^="Errors: ${count}"]`;

const workspace = {
  ".vscode/settings.json": JSON.stringify({ "part21.severity": { "reference-type": "off" } }),
  "cart.stpZ": gzipSync(cart),
  "packed/pump.stpZ": gzipSync(sample.replace("#42", "#43")),
  "sample.stp": sample,
};

test("checking a workspace", workspace, async (window, step) => {
  await step("a folder's menu, with no STEP file open", async () => {
    // The Explorer is there before the extensions' menus are.
    await window.command("part21: Clear workspace findings");
    const folder = window.find(".explorer-folders-view .monaco-list-row", "packed");
    const check = () => window.chooseFromMenu(folder, "Check STEP files in folder");
    await window.summon(check, notification, /1 file/);
    await window.sees(errors(1));
  });

  await step("the palette, and findings that follow the disk", async () => {
    // VS Code shows no more than three notifications in quick succession.
    const check = () => window.command("part21: Check all STEP files in workspace");
    await window.summon(check, notification, /3 files/);
    await window.sees(errors(2));
    await window.screenshot("workspace");
    await window.write({ "sample.stp": sample.replace("#42", "#44") }, problem, /#44/);
    await window.command("Notifications: Clear All Notifications");
  });

  await step("a finding leading into a compressed file, and staying when that closes", async () => {
    await window.find(problem, /#43/).dblclick();
    await window.sees(status, /^\s*PDM/);
    await window.sees(status, /Ln 35,/);
    await window.sees(errors(2));
    await window.command("View: Close All Editors");
    await window.seesNo(activeTab);
    await window.sees(errors(2));
  });

  await step("a symbol leading into one", async () => {
    await window.quickInput("#axle", /axle/);
    await window.sees(activeTab, "cart.stpZ");
    await window.sees(status, /Ln 16,/);
  });

  await step("the findings being cleared", async () => {
    await window.command("part21: Clear workspace findings");
    await window.seesNo(problem, /#43|#44/);
  });

  await step("a long check being cancelled", async () => {
    const point = (_, n) => `#${1000 + n}=CARTESIAN_POINT('',(0.,0.,1.));\n`;
    const points = Array.from({ length: 20_000 }, point).join("");
    const copy = (number) => path.join(window.folder, "packed", `${number}.stp`);
    fs.writeFileSync(copy(0), cart.replace("#80=", `${points}#80=`));
    for (let number = 1; number <= 2000; number++) fs.linkSync(copy(0), copy(number));

    await window.command("part21: Check all STEP files in workspace");
    await window.sees(`${notification} .monaco-button`, "Cancel");
    await window.screenshot("workspace-progress");
    await window.find(`${notification} .monaco-button`, "Cancel").click();
    await window.sees(notification, /Stopped after/);
  });
});

const linked = { "frame.stp": frame, "cart.stp": gzipSync(cart), "sample.stp": sample };

test("links into other files", linked, async (window, step) => {
  await step("no view before a STEP file is open", async () => {
    await window.command("part21: Show log");
    await window.sees(".output-view");
    assert.equal(await window.find('.activitybar [aria-label^="Products"]').count(), 0);
  });

  for (const [marked, name, line] of [
    ["'ca|rt.stp'", "cart.stp", /two\saxles/],
    ["<sam|ple.stp", "sample.stp", /PDM_SCHEMA/],
  ]) {
    await step(`a jump to ${name}`, async () => {
      await window.openChecked("frame.stp");
      await window.goTo(marked, frame);
      await window.summon(() => window.press("F12"), activeTab, name);
      await window.sees(".editor-instance .view-line", line);
    });
  }
});
