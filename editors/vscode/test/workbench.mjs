// Real VS Code with the packaged extension installed: code-server, driven through Chromium.
// `tests/run vscode` provides the paths in the environment.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";
import { mirror } from "./mirror.mjs";

/** Only a failing test waits this long. */
const patience = 1000 * Number(process.env.PART21_PATIENCE ?? 120);
const screenshots = path.resolve(import.meta.dirname, "../../../target/vscode");

/** The text of a file in editors/demo. */
export function demo(name) {
  return demoBytes(name).toString();
}

export function demoBytes(name) {
  return fs.readFileSync(new URL(`../../demo/${name}`, import.meta.url));
}

export const sample = demo("sample.stp");

export const status = ".statusbar-item";
export const action = ".action-widget .monaco-list-row";
export const suggestion = ".suggest-widget.visible .monaco-list-row";
export const problem = ".markers-panel .monaco-list-row";
export const productRow = rowsOfView("structure");
export const categoryRow = rowsOfView("categories");
export const picked = ".quick-input-list .monaco-list-row";
export const menuItem = ".monaco-menu .action-item .action-label:not(.separator)";
export const notification = ".notification-list-item";

function rowsOfView(title) {
  return `.pane:has(> .pane-header:has-text("${title}")) .customview-tree .monaco-list-row`;
}

function fromEnvironment(name) {
  return process.env[name] ?? assert.fail(`${name} is not set; run tests/run vscode`);
}

/** Every setting has its default. These are the desktop's, where a browser's differ. */
const userSettings = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.editorLargeFileConfirmation": 1024,
  "files.autoSave": "off",
  "remote.autoForwardPorts": false,
};

/**
 * Runs VS Code around the calling file's tests. Returns a `test` that gives each one a window on a
 * folder of its own.
 */
export function useVsCode({ workspaceTrust = false } = {}) {
  let home, server, browser, address;

  before(async () => {
    home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "part21-")));
    writeFiles(home, { "data/User/settings.json": JSON.stringify(userSettings) });
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(XDG_|VSCODE_|NODE_TEST|PORT$)|_proxy$/i.test(name),
    );
    const env = {
      ...Object.fromEntries(inherited),
      HOME: home,
      XDG_DATA_HOME: `${home}/share`,
      EXTENSIONS_GALLERY: "{}",
      PART21_SCHEMA_MIRROR: await mirror.start(),
    };
    const common = [
      fromEnvironment("CODE_SERVER"),
      `--user-data-dir=${home}/data`,
      `--extensions-dir=${home}/extensions`,
    ];
    execFileSync(
      process.execPath,
      [...common, "--install-extension", fromEnvironment("PART21_VSIX")],
      { env },
    );

    const disabled = [
      "telemetry",
      "update-check",
      "proxy",
      ...(workspaceTrust ? [] : ["workspace-trust"]),
    ];
    const options = [
      "--bind-addr=127.0.0.1:0",
      "--auth=none",
      ...disabled.map((feature) => `--disable-${feature}`),
    ];
    server = spawn(process.execPath, [...common, ...options], {
      env,
      stdio: ["ignore", "pipe", "pipe"],
    });
    let output = "";
    for (const stream of [server.stdout, server.stderr])
      stream.on("data", (chunk) => (output += chunk));
    address = await until(
      () => /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(output)?.[1],
      () => `code-server to listen:\n${output}`,
    );

    browser = await chromium.launch({
      executablePath: fromEnvironment("CHROMIUM"),
      timeout: patience,
      args: [
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
  });

  after(async () => {
    await browser?.close();
    mirror.stop();
    if (server?.kill()) await once(server, "exit");
    server?.stdout.destroy();
    server?.stderr.destroy();
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  });

  return (name, files, body) =>
    test(name, async (t) => {
      const folder = path.join(fs.mkdtempSync(path.join(home, "workspace-")), "hand pump");
      writeFiles(folder, typeof files === "function" ? files(folder) : files);
      const context = await browser.newContext({
        viewport: { width: 1400, height: 820 },
        locale: "en-US",
      });
      context.setDefaultTimeout(patience);
      const window = new Window(await context.newPage(), folder);
      const step = async (stepName, action) => {
        try {
          await action();
        } catch (error) {
          throw new Error(`${stepName}: ${error.message}`, { cause: error });
        }
        t.diagnostic(`saw: ${stepName}`);
      };
      try {
        const workspace = path.join(folder, "all.code-workspace");
        const query = new URLSearchParams(fs.existsSync(workspace) ? { workspace } : { folder });
        await window.page.goto(`${address}/?${query}`);
        await body(window, step);
      } catch (error) {
        t.diagnostic(
          `screenshot: ${await window.screenshot(`failed-${name.replace(/\W+/g, "-")}`)}`,
        );
        throw error;
      } finally {
        await context.close();
      }
    });
}

/** A content is a text or bytes. One that starts with `#!` is made executable. */
function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    const mode = content.indexOf("#!") === 0 ? 0o755 : 0o644;
    fs.writeFileSync(path.join(folder, name), content, { mode });
  }
}

/** Polls until `probe` gives something truthy. */
export async function until(probe, describe) {
  const deadline = Date.now() + patience;
  for (;;) {
    const value = await probe();
    if (value) return value;
    assert.ok(Date.now() < deadline, `timed out waiting for ${describe()}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

class Window {
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
  }

  find(selector, hasText) {
    return this.page.locator(selector, { hasText }).filter({ visible: true });
  }

  sees(selector, text) {
    return this.find(selector, text).first().waitFor();
  }

  seesNo(selector, text) {
    return this.find(selector, text).first().waitFor({ state: "detached" });
  }

  /** Waits until the elements' texts, top to bottom, match the patterns. */
  async seesRows(selector, patterns) {
    let rows;
    const read = (elements) =>
      elements
        .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
        .map((element) => element.textContent);
    await until(
      async () => {
        rows = await this.find(selector).evaluateAll(read);
        return (
          rows.length === patterns.length &&
          patterns.every((pattern, index) => pattern.test(rows[index]))
        );
      },
      () => `the rows ${patterns.join(" ")}, but saw ${JSON.stringify(rows)}`,
    );
  }

  /**
   * Repeats `action` until its result shows. VS Code drops a popup when focus or diagnostics move
   * under it, and misses a write that comes before its file watcher is ready.
   */
  async summon(action, selector, text) {
    let wait = 2000;
    await until(
      async () => {
        await action();
        const result = this.find(selector, text).first();
        return result.waitFor({ timeout: (wait *= 1.5) }).then(
          () => true,
          () => false,
        );
      },
      () => `${selector} with ${text}`,
    );
  }

  /** Writes files from outside VS Code, and waits for their effect. */
  write(files, selector, text) {
    return this.summon(() => writeFiles(this.folder, files), selector, text);
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  type(text) {
    return this.page.keyboard.type(text);
  }

  async open(name) {
    // The tooltip of the row that was last clicked covers the next one.
    await this.page.mouse.move(0, 0);
    const click = () =>
      this.find(".explorer-folders-view .monaco-list-row")
        .getByText(name, { exact: true })
        .dblclick();
    const uriName = encodeURIComponent(name).replaceAll("(", "%28").replaceAll(")", "%29");
    await this.summon(click, `.editor-instance .monaco-editor.focused[data-uri$="/${uriName}"]`);
  }

  async quickInput(text, row) {
    const enter = async () => {
      await this.press("F1");
      await this.find(".quick-input-box input")
        .fill(text, { timeout: 5000 })
        .catch(() => {});
    };
    await this.summon(enter, ".quick-input-list .monaco-list-row.focused", row);
    await this.press("Enter");
  }

  command(title) {
    return this.quickInput(`>${title}`, title);
  }

  /** Puts the cursor at the `|` of a piece of the text. */
  async goTo(marked, text = sample) {
    const { line, column } = positionOf(marked, text);
    await this.quickInput(`:${line}:${column}`, `line ${line} and character ${column}`);
    await this.sees(".statusbar-item", cursorAt(marked, text));
  }

  /** Opens a file and waits for its first check. */
  async openChecked(name) {
    await this.open(name);
    await this.sees(".statusbar-item:has(.codicon-package)");
  }

  /** Shows the product structure and the categories. */
  async openViews() {
    await this.find('.activitybar .action-label[aria-label^="Products"]').click();
    await this.page.mouse.move(0, 0);
  }

  /** Opens the quick fixes at the cursor until one has the title. */
  quickFixes(title) {
    return this.summon(() => this.press("Escape", "ControlOrMeta+."), action, title);
  }

  /** Moves down the open list of actions to the title, and takes it. */
  async choose(title) {
    await until(
      async () =>
        (await this.find(`${action}.focused`, title).count()) > 0 || this.press("ArrowDown"),
      () => `the action ${title}`,
    );
    await this.press("Enter");
  }

  /** Waits for the question, types the text over what it suggests, and takes the answer. */
  async answer(question, text) {
    await this.sees(".quick-input-title", question);
    await this.find(".quick-input-box input").fill(text);
    if ((await this.find(".quick-input-list").count()) > 0) {
      await this.sees(`${picked}.focused`, text);
    }
    await this.press("Enter");
  }

  /** Opens the context menu of an element. */
  openMenu(element) {
    return this.summon(() => element.click({ button: "right" }), menuItem);
  }

  /** An item that asks a question is chosen until it does: VS Code drops a choice now and then. */
  chooseFromMenu(element, title) {
    const choose = () => this.#chooseOnce(element, title);
    return String(title).includes("…") ? this.summon(choose, ".quick-input-box") : choose();
  }

  async #chooseOnce(element, title) {
    // A menu closes when the focus moves, as it does while a window is still starting.
    const pointAtItem = async () => {
      if ((await this.find(menuItem).count()) > 0) await this.press("Escape");
      await this.openMenu(element);
      const pointing = this.find(menuItem, title).hover({ timeout: 5000 });
      return pointing.then(
        () => true,
        () => false,
      );
    };
    await until(pointAtItem, () => `the menu item ${title}`);

    // A menu ignores the clicks of its first moments, but not the keys.
    await this.press("Enter");
  }

  /** Drags an element with the mouse. */
  async drag(element, target) {
    await this.pointAt(element);
    await this.page.mouse.down();
    await this.pointAt(target);
    await this.page.mouse.up();
  }

  /** Moves the mouse to the middle of an element, or to a point. A drag needs several steps. */
  async pointAt(target) {
    const { x, y } = "x" in target ? target : await middleOf(target);
    await this.page.mouse.move(x + 20, y, { steps: 3 });
    await this.page.mouse.move(x, y, { steps: 3 });
  }

  /**
   * Saves until the file holds the text, and returns it all. What is on screen is mixed with inlay
   * hints.
   */
  async seesSaved(name, text) {
    const saved = () => fs.readFileSync(path.join(this.folder, name), "utf8");
    await until(
      () => this.press("ControlOrMeta+s").then(() => saved().includes(text)),
      () => `${text} in:\n${saved()}`,
    );
    return saved();
  }

  async screenshot(name) {
    const file = path.join(screenshots, `${name}.png`);
    await this.page.screenshot({ path: file, animations: "disabled" });
    return file;
  }
}

async function middleOf(element) {
  const { x, y, width, height } = await element.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** What the status bar says when the cursor is at the `|` of a piece of the text. */
export function cursorAt(marked, text = sample) {
  const { line, column } = positionOf(marked, text);
  return new RegExp(`Ln ${line}, Col ${column}\\b`);
}

function positionOf(marked, text) {
  const start = text.indexOf(marked.replace("|", ""));
  assert.notEqual(start, -1, `the text has no ${marked}`);
  const lines = text.slice(0, start + marked.indexOf("|")).split("\n");
  return { line: lines.length, column: lines.at(-1).length + 1 };
}
