// Settings by workspace folder, and text from the workspace that must not become a link.

import assert from "node:assert/strict";
import { categoryRow, notification, productRow, sample, status, useVsCode } from "./workbench.mjs";

const test = useVsCode();

const severity = (level) => JSON.stringify({ "part21.severity": { "category-name-typo": level } });

const folders = {
  "all.code-workspace": JSON.stringify({ folders: [{ path: "strict" }, { path: "lenient" }] }),
  "strict/strict.stp": sample,
  "strict/.vscode/settings.json": severity("error"),
  "lenient/lenient.stp": sample,
  "lenient/.vscode/settings.json": severity("off"),
};

test("two workspace folders", folders, async (window, step) => {
  const counts = (label) => `#status\\.problems[aria-label^="${label}"]`;

  await step("each folder's own setting", async () => {
    await window.openChecked("strict.stp");
    await window.sees(counts("Errors: 3"));
    await window.openChecked("lenient.stp");
    await window.sees(counts("Errors: 5"));
    await window.seesNo(".squiggly-warning");
  });

  await step("a change in one folder", async () => {
    await window.write({ "lenient/.vscode/settings.json": "{}" }, counts("Errors: 5, Warnings: 1"));
  });
});

const link = "[here](command:part21.showLog)";
const quoting = {
  "part21.toml": `"${link}" = 1\n`,
  [`${link}.stp`]: "/* part21: schema=pdm */\n#1=ORGANIZATION($,'Acme',$);\n",
  "sample.stp": sample.replace("'standart'", `'${link}'`).replace("'hand pump'", `'${link}'`),
};

test("text that looks like a link", quoting, async (window, step) => {
  async function seesAsText(selector) {
    await window.sees(selector, /here.*command:part21/);
    assert.equal(await window.find(`${selector} a:is([href], [data-href])`, "here").count(), 0);
  }

  await step("a message about part21.toml", async () => {
    await window.openChecked("sample.stp");
    await seesAsText(notification);
    await window.screenshot("link-as-text");
    await window.command("Notifications: Clear All Notifications");
    await window.seesNo(notification);
  });

  await step("a hover", async () => {
    await window.goTo("'A',$,#1|0", quoting["sample.stp"]);
    await window.summon(() => window.command("Show or Focus Hover"), ".monaco-hover", /here/);
    await seesAsText(".monaco-hover");
    await window.press("Escape");
  });

  await step("a message about a file's name", async () => {
    await window.openChecked(`${link}.stp`);
    await window.command("part21: Check file on disk");
    await seesAsText(notification);
  });

  await step("the trees and their tooltips", async () => {
    await window.openChecked("sample.stp");
    await window.find(status, /^\s*PDM/).click();
    for (const [row, id, tooltip] of [
      [categoryRow, "#23", /category #23/],
      [productRow, "#10", /P-100/],
    ]) {
      await seesAsText(row);
      const point = () => window.page.mouse.move(0, 0).then(() => window.find(row, id).hover());
      await window.summon(point, ".workbench-hover", tooltip);
      await seesAsText(".workbench-hover");
    }
  });
});
