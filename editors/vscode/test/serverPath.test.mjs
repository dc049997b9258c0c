// `part21.server.path`: who may set it, and what a wrong one says.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { notification, sample, status, until, useVsCode } from "./workbench.mjs";

const test = useVsCode({ workspaceTrust: true });

const settings = (serverPath) => ({
  ".vscode/settings.json": JSON.stringify({ "part21.server.path": serverPath }),
});

const files = (folder) => ({
  "sample.stp": sample,
  "bin/wrapper": '#!/bin/sh\ntouch "$0.ran"\nexec "$PART21_SERVER" "$@"\n',
  "bin/other": "#!/bin/sh\necho other 1.0\n",
  ...settings(path.join(folder, "bin/wrapper")),
});

test("a server path set by the workspace", files, async (window, step) => {
  const wrapperRan = () => fs.existsSync(path.join(window.folder, "bin/wrapper.ran"));
  await window.find(".monaco-dialog-box .monaco-button", /^No, I don't trust/).click();
  await window.open("sample.stp");

  await step("the bundled server running in its place while untrusted", async () => {
    await window.sees(status, "Restricted Mode");
    await window.sees(status, /^\s*PDM/);
    assert.ok(!wrapperRan(), "the workspace's program was run");
  });

  await step("the workspace's server running once trusted", async () => {
    await window.command("Manage Workspace Trust");
    await window
      .find(".workspace-trust-editor .monaco-button", /^Trust/)
      .first()
      .click();
    await until(wrapperRan, () => "the workspace's program to run");
    await window.open("sample.stp");
    await window.sees(status, /^\s*PDM/);
  });

  await step("a plain message when the program is missing or another one", async () => {
    await window.write(
      settings("bin/absent"),
      notification,
      /The part21 server cannot start: .*bin\/absent was not found/,
    );
    await window.sees(status, "part21 stopped");
    await window.screenshot("cannot-start");
    assert.equal(await window.find(notification, /part21|failed/).count(), 1);
    await window.write(settings("bin/other"), notification, /bin\/other is not the part21 program/);
  });

  await step("the server coming back when the setting is cleared", async () => {
    await window.write(settings(""), status, /^\s*PDM/);
    await window.sees(".squiggly-error");
  });
});
