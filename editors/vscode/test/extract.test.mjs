// Extracting to a new file.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { categoryRow, demo, notification, productRow, useVsCode } from "./workbench.mjs";

const test = useVsCode();

const cart = demo("cart.stp");

test("extracting", { "cart.stp": cart, "wheel.stp": "mine" }, async (window, step) => {
  const unsaved = ".editor-group-container.active .tab.active.dirty";

  /** Saves and closes the new file, and gives its name and those of its products. */
  async function keepExtract() {
    const name = await window.find(unsaved).getAttribute("data-resource-name");
    const file = path.join(window.folder, name);
    assert.ok(!fs.existsSync(file), `${name} was written unasked`);
    await window.sees(".statusbar-item:has(.codicon-package)");
    await window.screenshot("extract");

    await window.press("ControlOrMeta+s");
    await window.seesNo(".tab.dirty");
    const text = await window.seesSaved(name, "END-ISO-10303-21;");
    await window.command("View: Close All Editors in Group");
    await window.seesRows(".tabs-container .tab", [/cart\.stp/]);
    const products = [...text.matchAll(/=PRODUCT\('[^']*','([^']*)'/g)].map((match) => match[1]);
    return { name, products: products.sort() };
  }

  await window.openChecked("cart.stp");

  await step("a code action, under a name that is free", async () => {
    await window.goTo("#3|0=", cart);
    await window.quickFixes(/Extract to a new file$/);
    await window.choose(/Extract to a new file$/);
    assert.deepEqual(await keepExtract(), { name: "wheel-2.stp", products: ["wheel"] });
    assert.equal(fs.readFileSync(path.join(window.folder, "wheel.stp"), "utf8"), "mine");
  });

  await step("the palette, anonymized, and a refusal", async () => {
    await window.goTo("#2|0=", cart);
    await window.command("part21: Extract to a new file, anonymized");
    const { name, products } = await keepExtract();
    assert.equal(products.length, 2);
    assert.doesNotMatch([name, ...products].join(), /axle|wheel/);

    await window.goTo("HEA|DER", cart);
    await window.command("part21: Extract to a new file, anonymized");
    await window.sees(notification, /instance|product/);
  });

  await step("the rows of both trees", async () => {
    await window.openViews();
    await window.chooseFromMenu(window.find(productRow, "axle"), /^Extract to a new file$/);
    assert.deepEqual(await keepExtract(), { name: "axle.stp", products: ["axle", "wheel"] });

    await window.sees(categoryRow, "deck");
    await window.find(categoryRow, "wheel").click();
    await window.find(categoryRow, "deck").click({ modifiers: ["ControlOrMeta"] });
    await window.chooseFromMenu(window.find(categoryRow, "deck"), /^Extract to a new file$/);
    assert.deepEqual((await keepExtract()).products, ["deck", "wheel"]);
  });
});
