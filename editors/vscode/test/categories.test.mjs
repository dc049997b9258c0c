// Restructuring the category tree: by dragging, by menu, by key and by code action.

import assert from "node:assert/strict";
import { readShared } from "./shared.mjs";
import {
  categoryRow,
  menuItem,
  notification,
  picked,
  sample,
  status,
  until,
  useVsCode,
} from "./workbench.mjs";

const test = useVsCode();

const pump = sample
  .replace("standart", "standard")
  .replace(
    "\n\n/* Categories",
    "\n#15=PRODUCT('T-1','wrench',$,(#3));\n#16=PRODUCT('T-2','gauge',$,(#3));$&",
  )
  .replace("#25=", "#28=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,(#16));\n$&");

/** Opens the file, and gives the categories all of the side bar. */
async function openTree(window, name) {
  await window.openChecked(name);
  await window.openViews();
  await window.find(".pane-header", "Product structure").click();
  await window.page.mouse.move(0, 0);
}

/** The first row that starts with the name. */
function row(window, name) {
  return window.find(categoryRow, new RegExp(`^${name}#`)).first();
}

/** The path of each row, such as `part/detail/piston`. */
function paths(window) {
  return window.find(categoryRow).evaluateAll((rows) => {
    const path = [];
    return rows
      .sort((a, b) => a.dataset.index - b.dataset.index)
      .map((row) => {
        path.length = row.ariaLevel - 1;
        path.push(row.querySelector(".label-name").textContent);
        return path.join("/");
      });
  });
}

async function seesPaths(window, present, absent = []) {
  let shown;
  await until(
    async () => {
      shown = await paths(window);
      return (
        present.every((path) => shown.includes(path)) &&
        !absent.some((path) => shown.includes(path))
      );
    },
    () => `${present} without ${absent}, but saw:\n${shown.join("\n")}`,
  );
}

async function menuOf(window, element) {
  await window.openMenu(element);
  const titles = await window.find(menuItem).allTextContents();
  await window.press("Escape");
  await window.seesNo(menuItem);
  return titles;
}

test("dragging", { "pump.stp": pump }, async (window, step) => {
  await openTree(window, "pump.stp");
  await seesPaths(window, ["part/detail/piston", "In no category/wrench"]);

  await step("a product dragged to another category", async () => {
    await window.drag(row(window, "piston"), row(window, "assembly"));
    await seesPaths(window, ["part/assembly/piston"], ["part/detail/piston"]);
    await window.sees(status, /'assembly'/);
    await window.screenshot("categories-dragged");
    const moved = pump
      .replace("'assembly',$,(#10)", "'assembly',$,(#10,#11)")
      .replace("'detail',$,(#11,#12)", "'detail',$,(#12)");
    assert.equal(await window.seesSaved("pump.stp", "(#10,#11));"), moved);
  });

  await step("one undo taking it back", async () => {
    await window.press("ControlOrMeta+z");
    await window.seesSaved("pump.stp", pump);
    await seesPaths(window, ["part/detail/piston"]);
  });

  await step("nothing for a drop where it is already, or on itself", async () => {
    await window.drag(row(window, "piston"), row(window, "cylinder"));
    await window.drag(row(window, "detail"), row(window, "piston"));
    await window.drag(row(window, "detail"), row(window, "part"));
  });

  await step("a refusal of a category below its own sub-category", async () => {
    await window.drag(row(window, "part"), row(window, "detail"));
    await window.sees(notification, /'part' cannot go under itself/);
    await window.screenshot("categories-refused");
    assert.equal(await window.find(notification).count(), 1);
    await window.find(`${notification} .monaco-button`, "Dismiss").click();
    await window.seesSaved("pump.stp", pump);
  });

  await step("a product in no category, dropped on a product", async () => {
    await window.drag(row(window, "wrench"), row(window, "gauge"));
    await seesPaths(window, ["tool/wrench"], ["In no category"]);
  });

  await step("a category to the top, and back", async () => {
    const view = await window.find(".part.sidebar").boundingBox();
    await window.drag(row(window, "standard"), { x: view.x + 100, y: view.y + view.height - 40 });
    await seesPaths(window, ["standard"], ["part/standard"]);
    await window.drag(row(window, "standard"), row(window, "part"));
    await seesPaths(window, ["part/standard"], ["standard"]);
  });

  await step("several products, from several categories", async () => {
    await row(window, "piston").click();
    await row(window, "hand pump").click({ modifiers: ["ControlOrMeta"] });
    await window.drag(row(window, "piston"), row(window, "standard"));
    await seesPaths(
      window,
      ["part/standard/piston", "part/standard/hand pump", "part/detail/cylinder"],
      ["part/detail/piston", "part/assembly/hand pump"],
    );
  });
});

const other = pump.replaceAll("piston", "plunger");

test("dragging between files", { "pump.stp": pump, "other.stp": other }, async (window, step) => {
  await window.openChecked("other.stp");
  await openTree(window, "pump.stp");

  await step("a refusal, once a tab under the pointer has changed the tree", async () => {
    await window.pointAt(row(window, "piston"));
    await window.page.mouse.down();
    const tab = window.find(".tabs-container .tab", "other.stp");
    await window.summon(() => window.pointAt(tab), categoryRow, "plunger");
    await window.pointAt(row(window, "assembly"));
    await window.page.mouse.up();

    await window.sees(notification, /within their own file/);
    assert.equal(await window.find(".tab.dirty").count(), 0);
  });
});

test("menus and keys", { "pump.stp": pump }, async (window, step) => {
  await openTree(window, "pump.stp");

  await step("only what applies to a row", async () => {
    const extracts = ["Extract to a new file", "Extract to a new file, anonymized"];
    assert.deepEqual(await menuOf(window, row(window, "wrench")), [
      "Classify into a category…",
      ...extracts,
    ]);
    assert.deepEqual(await menuOf(window, row(window, "piston")), [
      "Classify into a category…",
      "Move to another category…",
      "Remove from this category",
      ...extracts,
    ]);
  });

  await step("a cancelled question changing nothing", async () => {
    await window.openMenu(row(window, "tool"));
    await window.screenshot("categories-menu");
    await window.press("Escape");
    await window.chooseFromMenu(row(window, "tool"), "Merge into…");
    await window.sees(picked, /document/);
    await window.press("Escape");
    await window.seesNo(picked);
    await window.seesSaved("pump.stp", pump);
  });

  await step("a sub-category with a typed name", async () => {
    await window.chooseFromMenu(row(window, "tool"), "Add sub-category…");
    await window.answer(/'tool'/, "fitter's kit");
    await seesPaths(window, ["tool/fitter's kit"]);
    await window.seesSaved("pump.stp", "('fitter''s kit',");
  });

  await step("products ticked for it", async () => {
    await window.chooseFromMenu(row(window, "fitter's kit"), "Add products…");
    for (const name of ["wrench", "gauge"]) await window.find(picked, name).click();
    await window.screenshot("categories-add-products");
    await window.find(".quick-input-widget .monaco-button", "OK").click();
    await seesPaths(window, ["tool/fitter's kit/wrench", "tool/fitter's kit/gauge"]);
  });

  await step("F2 on the row that the arrow keys have reached", async () => {
    await row(window, "wrench").click();
    await window.press("ArrowLeft", "F2");
    await window.answer(/fitter's kit/, "hand tool");
    await seesPaths(window, ["tool/hand tool/wrench"]);
  });

  await step("a top-level category from the view's button, and a merge into it", async () => {
    await window.find(".pane-header", "Product categories").hover();
    await window.find('.pane-header [aria-label^="Add top-level category"]').click();
    await window.answer(/category/, "workshop");
    await seesPaths(window, ["workshop"]);
    await window.chooseFromMenu(row(window, "hand tool"), "Merge into…");
    await window.answer(/hand tool/, "workshop");
    await seesPaths(window, ["workshop/wrench"], ["tool/hand tool"]);
  });

  await step("a move by menu, and Delete on a product and on a category", async () => {
    await window.chooseFromMenu(row(window, "workshop"), "Move under…");
    await window.answer(/workshop/, "tool");
    await seesPaths(window, ["tool/workshop/wrench"]);

    await row(window, "wrench").click();
    await window.press("Delete");
    await seesPaths(window, ["tool/workshop/gauge"], ["tool/workshop/wrench"]);
    await row(window, "workshop").click();
    await window.press("Delete");
    await seesPaths(window, ["tool/gauge"], ["tool/workshop"]);
  });
});

test("actions with questions", { "pump.stp": pump }, async (window, step) => {
  await openTree(window, "pump.stp");

  await step("a product classified into a new category", async () => {
    await window.goTo("#1|1=", pump);
    await window.quickFixes(/Classify into a category…/);
    await window.choose(/Classify into a category…/);
    await window.sees(picked, /assembly/);
    await window.screenshot("categories-question");
    await window.answer(/piston/, "wear part");
    await window.answer(/wear part/, "detail");
    await seesPaths(window, ["part/detail/wear part/piston"]);
  });

  await step("an edit during a question stopping the action", async () => {
    const before = await window.seesSaved("pump.stp", "'wear part'");
    await window.chooseFromMenu(row(window, "tool"), "Add sub-category…");
    await window.sees(".quick-input-title", /'tool'/);
    await window.find(".editor-instance .view-line", "/* Products */").click();
    await window.press("End", "Enter");
    await window.answer(/'tool'/, "jig");
    await window.sees(notification, /changed meanwhile/);
    await window.seesSaved("pump.stp", before.replace("/* Products */", "$&\n"));
  });
});

const plcs = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'));
ENDSEC;
DATA;
#1=PART('/IGNORE','long filter',$);
#2=PART('/IGNORE','short filter',$);
#3=PRODUCT_CATEGORY($,'part',$);
#4=PRODUCT_CATEGORY_ASSIGNMENT(#3,(#1,#2));
ENDSEC;
END-ISO-10303-21;
`;

const classes = { "part21.classes": { Oil_filter: { library: "urn:example:rdl" } } };
const plcsFiles = { "plcs.stp": plcs, ".vscode/settings.json": JSON.stringify(classes) };

test("PLCS reference data", plcsFiles, async (window, step) => {
  await openTree(window, "plcs.stp");

  await step("a class from the settings, below the category and with its library", async () => {
    await window.chooseFromMenu(row(window, "long filter"), "Classify by external class…");
    await window.answer(/long filter/, "Oil_filter");
    await seesPaths(window, ["part/Oil_filter/long filter"]);
    await window.sees(categoryRow, /^Oil_filter.*urn:example:rdl/);
  });

  await step("a product dragged onto the class", async () => {
    await window.drag(row(window, "short filter"), row(window, "Oil_filter"));
    await seesPaths(window, ["part/Oil_filter/short filter"]);
    const text = await window.seesSaved("plcs.stp", "EXTERNAL_CLASS(");
    assert.equal(text.match(/'Oil_filter'/g).length, 1);
  });

  await step("an identifier with its class and its owner", async () => {
    await window.chooseFromMenu(row(window, "short filter"), "Add identifier…");
    await window.answer(/short filter/, "OF-50");
    await window.answer(/kind of identifier/, "Part_type_code");
    await window.answer(/organization/, "Acme");
    await window.sees(categoryRow, /^short filter.*OF-50/);
    await window.screenshot("categories-plcs");
    await window.seesSaved("plcs.stp", "IDENTIFICATION_ASSIGNMENT('Acme',");
  });
});

const realAssembly = "instances of one name";
const as1 = readShared("corpus/files/stepcode+stepcode/as1-oc-214.stp", realAssembly);

if (as1) {
  test(realAssembly, { "as1.stp": as1 }, async (window, step) => {
    await openTree(window, "as1.stp");

    await step("one root for nine instances", async () => {
      await window.sees(categoryRow, /^part#\d+, … · 9 products/);
      assert.deepEqual(
        (await paths(window)).filter((path) => !path.includes("/")),
        ["part"],
      );
      await window.screenshot("categories-as1");
    });
  });
}
