// Quick fixes, whole-file actions and formatting.

import assert from "node:assert/strict";
import { action, cursorAt, notification, sample, status, useVsCode } from "./workbench.mjs";

const test = useVsCode();

// In GBK. VS Code reads '未命名' as 'δ' and four bad bytes, and '未知' as 'δ' and an accent.
const unnamed = "\xce\xb4\xc3\xfc\xc3\xfb";
const unknown = "\xce\xb4\xd6\xaa";
const gbk = sample.replace("'piston'", `'${unknown}'`).replace("'cylinder'", `'${unnamed}'`);

test("GBK text", { "gbk.stp": Buffer.from(gbk, "latin1") }, async (window, step) => {
  await window.openChecked("gbk.stp");

  await step("the quick fix showing what the bytes mean", async () => {
    await window.goTo("'P-110','|", gbk);
    await window.quickFixes(/Encode|Allow/);
    await window.screenshot("gbk");
    const titles = await window.find(action, /Encode/).allTextContents();
    assert.deepEqual(titles, ["Encode as \\X2\\ (read as GBK: '未知')"]);
  });

  await step("both names written as they were meant", async () => {
    await window.choose(/Fix all .*GBK/);
    await window.seesSaved("gbk.stp", "'P-110','\\X2\\672A77E5\\X0\\'");
    await window.seesSaved("gbk.stp", "'P-120','\\X2\\672A547D540D\\X0\\'");
  });
});

test("empty files", { "new.stp": "", "new.ifc": "" }, async (window, step) => {
  for (const [name, title, schema] of [
    ["new.stp", /AP214/, "AUTOMOTIVE_DESIGN"],
    ["new.ifc", /IFC2X3/, "IFC2X3"],
  ]) {
    await step(`no error in ${name}, and a skeleton as its quick fix`, async () => {
      await window.openChecked(name);
      await window.quickFixes(title);
      await window.screenshot(`empty-${name}`);
      assert.doesNotMatch(
        await window.find("#status\\.problems").getAttribute("aria-label"),
        /Errors|Warnings/,
      );
      await window.choose(title);
      await window.seesSaved(name, `FILE_SCHEMA(('${schema}`);
    });
  }
});

const lowerCase = sample.replaceAll("=PRODUCT(", "=product(");

test("actions on many places", { "sample.stp": lowerCase }, async (window, step) => {
  await window.openChecked("sample.stp");

  await step("fixing all of one kind", async () => {
    await window.goTo("#10=pro|duct", lowerCase);
    await window.quickFixes(/Fix all/);
    await window.screenshot("fix-all");
    await window.choose(/Fix all/);
    await window.seesSaved("sample.stp", sample);
  });

  await step("allowing a code in the file", async () => {
    await window.goTo("'stan|dart'");
    await window.quickFixes(/Allow .* in this file/);
    await window.choose(/Allow .* in this file/);
    await window.seesSaved("sample.stp", "part21: allow");
    await window.seesNo(".squiggly-warning");
  });

  await step("renumbering, whose edit comes once it is chosen", async () => {
    await window.summon(() => window.command("Source Action..."), action, /Renumber/);
    await window.choose(/Renumber/);
    await window.seesSaved("sample.stp", "#5=PRODUCT(");
  });
});

function withUntidyLines(count) {
  const lines = [];
  for (let id = 100; id < 100 + count; id++) {
    lines.push(`#${id} = ORGANIZATION ( $, 'supplier ${id}', $ ) ;`);
  }
  return sample.replace("/* Products */", lines.join("\n"));
}

// VS Code joins a thousand edits or more into one, and then loses the cursor.
const untidy = withUntidyLines(4000);
const signed = `${withUntidyLines(1).replace("'2;1'", "'4;1'")}SIGNATURE\nQUJD\nENDSEC;\n`;
const toFormat = {
  "untidy.stp": untidy,
  "signed.stp": signed,
  "large.stp": withUntidyLines(60_000),
};

test("formatting", toFormat, async (window, step) => {
  await step("the cursor staying in its word", async () => {
    await window.openChecked("untidy.stp");
    await window.goTo("'supp|lier 2000'", untidy);
    await window.command("Format Document");
    const formatted = await window.seesSaved("untidy.stp", "#4099=ORGANIZATION(");
    await window.sees(status, cursorAt("'supp|lier 2000'", formatted));
  });

  await step("the same after renumbering", async () => {
    await window.summon(() => window.command("Source Action..."), action, /Renumber/);
    await window.choose(/Renumber/);
    const renumbered = await window.seesSaved("untidy.stp", "#5=ORGANIZATION(");
    await window.sees(status, cursorAt("'supp|lier 2000'", renumbered));
  });

  await step("a signed file's refusal", async () => {
    await window.openChecked("signed.stp");
    await window.command("Format Document");
    await window.sees(notification, /signature/);
    await window.screenshot("signed");
    await window.find(`${notification} .monaco-button`, "Dismiss").click();
    await window.seesNo(notification);
  });

  await step("the same refusal of a whole-file action", async () => {
    await window.open("signed.stp");
    await window.summon(() => window.command("Source Action..."), action, /Renumber/);
    await window.choose(/Renumber/);
    await window.sees(notification, /signature/);
    await window.seesSaved("signed.stp", signed);
  });

  await step("a large file's refusal", async () => {
    await window.openChecked("large.stp");
    await window.command("Format Document");
    await window.sees(notification, /part21 fmt/);
    await window.screenshot("too-large-to-format");
    assert.equal(await window.find(notification, /Request .* failed/).count(), 0);
  });
});
