// The packaged extension and its bundled server, used as a person would use them.

import {
  categoryRow,
  cursorAt,
  problem,
  sample,
  status,
  suggestion,
  useVsCode,
} from "./workbench.mjs";

const test = useVsCode();

const ap214 = sample.replace("PDM_SCHEMA {1.2}", "AUTOMOTIVE_DESIGN");

test("repairing the sample", { "sample.stp": sample }, async (window, step) => {
  await window.open("sample.stp");

  await step("squiggles, and the schema in the status bar", async () => {
    await window.sees(".squiggly-error");
    await window.sees(".squiggly-warning");
    await window.sees(status, /^\s*PDM/);
  });

  await step("the category tree", async () => {
    await window.openViews();
    await window.seesRows(categoryRow, [
      /^part#20/,
      /^assembly#21/,
      /#10/,
      /^detail#22/,
      /#11/,
      /#12/,
      /^standart#23/,
      /#13/,
      /#10/,
      /#11/,
      /#12/,
      /#13/,
      /^document#24/,
      /#14/,
    ]);
  });

  await step("a category hover", async () => {
    await window.goTo("'det|ail'");
    await window.summon(
      () => window.command("Show or Focus Hover"),
      ".monaco-hover",
      /part › detail/,
    );
    await window.screenshot("hover");
    await window.press("Escape");
  });

  await step("a jump to a definition", async () => {
    const jump = () => window.goTo("'C',$,#1|1").then(() => window.press("F12"));
    await window.summon(jump, status, cursorAt("|#11="));
  });

  await step("a click in the tree revealing the instance", async () => {
    await window.find(categoryRow, "#14").click();
    await window.sees(status, /Ln 18,/);
  });

  await step("a quick fix clearing its diagnostic, and the tree following", async () => {
    await window.goTo("'stan|dart'");
    const fix = [".action-widget .monaco-list-row.focused", /standard/];
    await window.summon(() => window.press("Escape", "ControlOrMeta+."), ...fix);
    await window.screenshot("quick-fix");
    await window.press("Enter");
    await window.seesSaved("sample.stp", "('standard',");
    await window.seesNo(".squiggly-warning");
    await window.sees(categoryRow, /^standard#23/);
  });

  await step("a category completion, offered inside a string and accepted", async () => {
    await window.goTo("'|standart'");
    await window.press(...Array(8).fill("Delete"));
    await window.type("spa");
    const retype = () => window.press("Escape", "Backspace", "a");
    await window.summon(retype, `${suggestion}.focused`, /spare part/);
    await window.screenshot("completion");
    await window.press("Enter");
    await window.seesSaved(
      "sample.stp",
      "#23=PRODUCT_RELATED_PRODUCT_CATEGORY('spare part',$,(#13));",
    );
  });

  await step("errors clearing as a reference is typed over as one word", async () => {
    for (const [place, right] of [
      ["#4|2", "#40"],
      ["$,#1|1,#4", "#31"],
    ]) {
      await window.goTo(place);
      await window.press("ControlOrMeta+d");
      await window.sees(status, "(3 selected)");
      await window.type(right);
      await window.press("Escape");
    }
    await window.seesSaved("sample.stp", "#40,#41,$);");
    await window.seesSaved("sample.stp", "$,#31,#4);");
    await window.seesNo(".squiggly-error");
  });
});

const lenient = JSON.stringify({ "part21.severity": { "category-name-typo": "off" } });
const workspace = {
  "sample.stp": sample,
  "EXPORT.STEP": ap214,
  unnamed: sample,
  ".vscode/settings.json": lenient,
};

test("files, settings and commands", workspace, async (window, step) => {
  await step("the language by upper-case extension and by first line", async () => {
    await window.open("EXPORT.STEP");
    await window.sees(status, /^\s*AP214/);
    await window.open("unnamed");
    await window.sees(status, /^\s*PDM/);
    await window.sees(status, "STEP (Part 21)");
  });

  await step("a setting reaching the server, and its removal", async () => {
    await window.open("sample.stp");
    await window.sees(".squiggly-error");
    await window.seesNo(".squiggly-warning");
    await window.write({ ".vscode/settings.json": "{}" }, ".squiggly-warning");
  });

  await step("a restart, in the log", async () => {
    await window.command("part21: Restart server");
    await window.command("part21: Show log");
    await window.sees(".output-view .view-lines", /Starting\spart21\s\d.*Starting\spart21\s\d/s);
    await window.sees(status, /^\s*PDM/);
    await window.goTo("#4|2");
    await window.sees(".squiggly-error");
  });
});

const padding = `/* ${"padding ".repeat(125)}*/\n`.repeat(55_000);
const large = sample.replace("/* Products */\n", padding);

test("a file over 50 MB", { "large.stp": large }, async (window, step) => {
  await window.open("large.stp");

  await step("the check on disk filling the Problems panel", async () => {
    await window.find(status, "Check file on disk").click();
    await window.sees(problem, /#42.*undefined-reference.*Ln 55034, Col 51/);
    await window.sees(problem, /category-name-typo/);
    await window.screenshot("large-file");
  });

  await step("a code leading to its explanation", async () => {
    await window.find(`${problem} a`, "undefined-reference").click();
    await window.sees(".editor-instance .view-line", /^undefined-reference\s\(error\)/);
  });

  await step("the list following the file", async () => {
    await window.write(
      { "large.stp": large.replace("#42", "#43") },
      problem,
      /#43.*undefined-reference/,
    );
    await window.seesNo(problem, /#42/);
  });
});
