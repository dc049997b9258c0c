// Completion and snippets.

import assert from "node:assert/strict";
import { cursorAt, sample, status, suggestion, useVsCode } from "./workbench.mjs";

const test = useVsCode();

const focused = `${suggestion}.focused`;

/** Accepts the entity that `typed` ranks first, on a new line among the sample's instances. */
async function insertEntity(window, typed, entity) {
  await window.goTo("|#40=");
  await window.press("ControlOrMeta+Shift+Enter");
  await window.type(typed);
  const retype = () => window.press("Escape", "Backspace", typed.at(-1));
  await window.summon(retype, `${focused} .label-name`, new RegExp(`^${entity}$`));
  await window.press("Enter");
}

test("snippets", { "sample.stp": sample }, async (window, step) => {
  await window.openChecked("sample.stp");

  await step("strings and a $ taking text and Tab, with the attribute named", async () => {
    await insertEntity(window, "next_assembly_u", "NEXT_ASSEMBLY_USAGE_OCCURRENCE");
    await window.sees(".parameter-hints-widget .parameter.active", /^id/);
    await window.type("2");
    await window.press("Tab");
    await window.sees(".parameter-hints-widget .parameter.active", /^name/);
    await window.press("Tab");
    await window.sees(status, "(1 selected)");
    await window.type("'seal'");
  });

  await step("a reference listing all that fits, with details", async () => {
    await window.press("Tab");
    await window.seesRows(suggestion, [
      /^#4[01].*PRODUCT_DEFINITION/,
      /^#4[01].*PRODUCT_DEFINITION/,
    ]);
    await window.screenshot("snippet-reference");
    await window.find(suggestion, /^#40/).click();
    await window.seesNo(suggestion);
  });

  await step("Shift+Tab leaving an open list for the one before, at its value", async () => {
    await window.press("Tab");
    await window.sees(suggestion, /^#41/);
    await window.press("Shift+Tab");
    await window.sees(status, /Col 53 \(3 selected\)/);
    await window.sees(focused, /^#40/);
    await window.press("Tab");
    await window.seesNo(suggestion);
  });

  await step("typing replacing a listed reference", async () => {
    await window.press("Tab");
    await window.sees(suggestion, /^#40/);
    await window.type("#41");
    await window.seesSaved(
      "sample.stp",
      "#51=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','seal',#40,#41,$);",
    );
    await window.press("Escape", "Escape", "Escape");
  });

  await step("initials, and a category name listed at the first placeholder", async () => {
    await insertEntity(window, "prpc", "PRODUCT_RELATED_PRODUCT_CATEGORY");
    await window.sees(focused, /^part\w/);
    await window.screenshot("snippet-category");
    await window.find(suggestion, /^assembly/).click();
    await window.press("Tab", "Tab");
    await window.find(suggestion, /^#12.*cylinder/).click();
    await window.seesSaved(
      "sample.stp",
      "#52=PRODUCT_RELATED_PRODUCT_CATEGORY('assembly',$,(#12));",
    );
  });
});

const unset = sample.replace("'C',$,#11", "'C',$,$");

test("completion on a $", { "sample.stp": unset }, async (window, step) => {
  await window.openChecked("sample.stp");

  await step("the list, after the $", async () => {
    await window.goTo("'C',$,$|", unset);
    await window.summon(() => window.press("Escape", "Control+Space"), suggestion, /^#11.*piston/);
    await window.find(suggestion, /^#11/).click();
    await window.seesSaved("sample.stp", "'C',$,#11);");
    await window.sees(status, cursorAt("'C',$,#11|"));
    assert.equal(await window.find(suggestion).count(), 0);
  });
});
