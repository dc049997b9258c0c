// The product structure, and the labels, owners and units that come from it.

import { readShared } from "./shared.mjs";
import { demo, picked, productRow, sample, status, suggestion, useVsCode } from "./workbench.mjs";

const test = useVsCode();

const cart = demo("cart.stp");
const spares = Array.from({ length: 201 }, (_, n) => `#${1000 + n}=PRODUCT('s${n}','',$,(#3));`);
const empty = cart.replace(/^#[1-7]\d=.*\n/gm, "");
const files = {
  "cart.stp": cart,
  "empty.stp": empty,
  "house.ifc": demo("house.ifc"),
  "long.stp": empty.replace("#80=", `${spares.join("\n")}\n#80=`),
};

async function hover(window, marked, text, expected) {
  await window.goTo(marked, text);
  await window.summon(() => window.command("Show or Focus Hover"), ".monaco-hover", expected);
}

test("the product structure", files, async (window, step) => {
  const switchTo = (name) => window.find(".tabs-container .tab", name).click();
  await window.openChecked("cart.stp");

  await step("the unit in the status bar, which opens the view", async () => {
    await window.find(status, "AP214 edition 3 · mm").click();
    await window.seesRows(productRow, [
      /^cartC-100, B · part, assembly · #10/,
      /^2 × axle/,
      /^deck/,
    ]);
  });

  await step("a node opening, and leading to its product and its usage", async () => {
    await window.find(productRow, "axle").locator(".monaco-tl-twistie").click();
    const wheel = window.find(productRow, "2 × wheel");
    await wheel.click();
    await window.sees(status, /Ln 19,/);
    await wheel.getByLabel("Go to usage").click();
    await window.sees(status, /Ln 32,/);
  });

  await step("labels as inlay hints, and an id's hover", async () => {
    await window.page.mouse.move(0, 0);
    await window.sees(".editor-instance .view-line", /^#62=.*#22.*axle/);
    await window.goTo("#7|4=", cart);
    // The manual shows this screenshot, so it starts with a whole line.
    await window.press(...Array(21).fill("ControlOrMeta+ArrowUp"));
    await window.press(...Array(7).fill("ControlOrMeta+ArrowDown"));
    await window.summon(() => window.command("Show or Focus Hover"), ".monaco-hover", /wheel/);
    await window.screenshot("products");
    await window.press("Escape");
  });

  await step("an edit that closes a cycle, with the node still open", async () => {
    await window.goTo("'right',$,#22,#|32", cart);
    await window.press("Delete", "2", "Escape");
    await window.sees(productRow, /^axlecycle/);
    await window.sees(productRow, /^wheel/);
    await window.screenshot("products-cycle");
  });

  await step("a component added by an action", async () => {
    await window.goTo("#1|0=", cart);
    await window.quickFixes(/Add another 'axle'.* as a component/);
    await window.screenshot("additions");
    await window.choose(/Add another 'axle'.* as a component/);
    await window.sees(productRow, /^3 × axle/);
  });

  await step("the spatial structure of a building", async () => {
    await window.command("View: Show Explorer");
    for (const name of ["house.ifc", "empty.stp", "long.stp"]) await window.openChecked(name);
    await window.openViews();
    await switchTo("house.ifc");
    await window.seesRows(productRow, [/^House/, /^Plot/, /^Main/, /^Ground floor/]);
    await window.sees(".pane-header", "Spatial structure");
    await window.screenshot("products-ifc");
  });

  await step("a file without products, and the first file as it was left", async () => {
    await switchTo("empty.stp");
    await window.sees(".pane", /Product structure.*This file has no products\./);
    await switchTo("cart.stp");
    await window.sees(productRow, /^wheel/);
  });

  await step("the rest of a long level", async () => {
    await switchTo("long.stp");
    await window.find(productRow, /^s0#/).click();
    const toEnd = () =>
      window.command("Focus on Product structure").then(() => window.press("End"));
    await window.summon(toEnd, productRow, "1 more…");
    await window.find(productRow, "1 more…").click();
    await window.sees(productRow, /^s200#/);
  });
});

test("labels and meanings", { "sample.stp": sample, "cart.stp": cart }, async (window, step) => {
  await window.openChecked("sample.stp");

  await step("a word of a label finding the instance in a reference", async () => {
    await window.goTo("$,#|42");
    await window.press("Delete", "Delete");
    await window.type("pump");
    const retype = () => window.press("Escape", "Backspace", "p");
    await window.summon(retype, `${suggestion}.focused`, /^#40.*hand pump/);
    await window.screenshot("label-completion");
    await window.press("Enter");
    await window.seesSaved("sample.stp", "'piston',$,#40,#41,$);");
  });

  await step("symbol search by id and by label", async () => {
    await window.openChecked("cart.stp");
    await window.quickInput("##74", "CARTESIAN_POINT");
    await window.sees(status, /Ln 40,/);
    await window.quickInput("#deck", "deck");
    await window.sees(status, /Ln 2[234],/);
  });

  await step("the structure in the outline", async () => {
    await window.summon(() => window.press("Escape", "ControlOrMeta+Shift+o"), picked, /wheel/);
    await window.screenshot("outline");
    await window.press("Escape");
  });

  await step("an entity's meaning and its type hierarchy", async () => {
    await hover(window, "#60=NEXT|_", cart, / assembly/);
    await window.screenshot("entity-hover");
    await window.press("Escape");
    await window.command("Show Type Hierarchy");

    const row = ".customview-tree .monaco-list-row";
    await window.sees(`${row}.focused`, /^NEXT_/);
    await window.find('.action-label[aria-label^="Show Supertypes"]').click();
    await window.sees(".part.sidebar", /Supertypes Of/);
    await window.summon(() => window.press("ArrowRight"), row, /^ASSEMBLY_COMPONENT_USAGE/);
    await window.screenshot("type-hierarchy");
  });
});

const realAssembly = "a real assembly";
const as1 = readShared("corpus/files/stepcode+stepcode/as1-oc-214.stp", realAssembly);

if (as1) {
  test(realAssembly, { "as1.stp": as1 }, async (window, step) => {
    await window.openChecked("as1.stp");
    await window.openViews();

    await step("the owner of a face", async () => {
      await hover(window, "#35|38 = ", as1, /l-bracket/);
      await window.screenshot("owner");
      await window.press("Escape");
    });

    await step("the unit of a coordinate", async () => {
      await hover(window, "(-10.,7|5.,60.)", as1, /\bmm/);
      await window.screenshot("unit");
    });
  });
}
