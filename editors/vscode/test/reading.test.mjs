// Explanations, schemas, and the outline behind sticky scroll and breadcrumbs.

import assert from "node:assert/strict";
import { problem, sample, status, useVsCode } from "./workbench.mjs";

const test = useVsCode();

const line = ".editor-instance .view-line";

/** Waits for the rendered page, which is two frames deep. */
function seesPage(window, code, text) {
  const outer = window.find("iframe.webview.ready").contentFrame();
  const body = outer.frameLocator("#active-frame").locator("body");
  return body.filter({ hasText: code }).filter({ hasText: text }).waitFor();
}

const unused = sample.replace("/* Products */", "#5=APPLICATION_CONTEXT('');");

test("explanations", { "sample.stp": unused }, async (window, step) => {
  await window.openChecked("sample.stp");

  await step("the quick fix for a finding that nothing mends", async () => {
    await window.goTo("#|5=", unused);
    await window.quickFixes(/Explain inverse-rule/);
    await window.press("Enter");
    await seesPage(window, "inverse-rule", "Example");
    await window.open("sample.stp");
  });

  await step("the code in a hover leading to its page", async () => {
    await window.goTo("'stan|dart'");
    const link = [".monaco-hover a.code-link", "category-name-typo"];
    await window.summon(() => window.command("Show or Focus Hover"), ...link);
    await window.find(...link).click();
    await seesPage(window, "category-name-typo", "nearly matches");
    await window.screenshot("explanation");
  });

  await step("the code in the Problems panel leading to its page", async () => {
    await window.command("Problems: Focus on Problems View");
    await window.find(`${problem} a`, "undefined-reference").click();
    await seesPage(window, "undefined-reference", "Example");
  });
});

test("schemas", { "sample.stp": sample, "login.exp": "spawn ssh host\n" }, async (window, step) => {
  await window.openChecked("sample.stp");

  await step("colours in an entity's definition", async () => {
    await window.goTo("#10=PRO|DUCT");
    await window.press("F12");
    await window.sees(status, /^\s*EXPRESS\s*$/);
    await window.sees(`${line} span > span:not(.mtk1)`, /^END_ENTITY$/);
    await window.screenshot("express");
  });

  await step("an Expect script left alone", async () => {
    await window.open("login.exp");
    await window.sees(status, "Plain Text");
  });
});

// As exporters write them: each product and its category, then that product's geometry.
function productWithGeometry(first, name) {
  const lines = [
    `#${first}=PRODUCT('${name}','${name}',$,(#2));`,
    `#${first + 1}=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#${first}));`,
  ];
  for (let id = first + 2; id < first + 100; id++)
    lines.push(`#${id}=CARTESIAN_POINT('',(0.,0.,${id}.));`);
  return lines.join("\n");
}

const header = sample.slice(0, sample.indexOf("#1="));
const assembly = `${header.replace("PDM_SCHEMA {1.2}", "AUTOMOTIVE_DESIGN")}\
#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
${productWithGeometry(100, "nut")}
${productWithGeometry(200, "bolt")}
${productWithGeometry(300, "plate")}
ENDSEC;
END-ISO-10303-21;
`;

test("the outline", { "assembly.stp": assembly }, async (window, step) => {
  const crumb = ".breadcrumbs-control .monaco-breadcrumb-item";
  await window.openChecked("assembly.stp");

  await step("breadcrumbs naming the product at the cursor", async () => {
    await window.goTo("#100=PRO|DUCT", assembly);
    await window.sees(crumb, /nut/);
  });

  await step("no product or category pinned above geometry", async () => {
    await window.goTo("#260=CART|ESIAN", assembly);
    await window.seesNo(crumb, /nut/);
    await window.screenshot("sticky-scroll");
    const pinned = await window.find(`${crumb}, .sticky-line-content`).allTextContents();
    assert.doesNotMatch(pinned.join("\n"), /product|categor/i);
  });
});
