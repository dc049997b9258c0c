// Puts one of the server's questions to the user.

import * as vscode from "vscode";
import { withoutIcons, withoutLinks } from "./notify";
import type { Question } from "./protocol";

export interface Answer {
  value: unknown;
}

type Item = vscode.QuickPickItem & Answer;

/** Nothing if the user cancels. */
export async function prompt(question: Question): Promise<Answer | undefined> {
  if (question.choices.length > 0) return pick(question);

  const text = await vscode.window.showInputBox({
    title: withoutLinks(question.prompt),
    value: question.default ?? undefined,
    // A name is often copied from elsewhere, and the earlier answers would be lost meanwhile.
    ignoreFocusOut: true,
  });
  return text === undefined ? undefined : { value: text };
}

function pick(question: Question): Promise<Answer | undefined> {
  const items: Item[] = question.choices.map(({ label, detail, value }) => ({
    label: withoutIcons(label),
    description: withoutIcons(detail ?? ""),
    value,
  }));

  const list = vscode.window.createQuickPick<Item>();
  list.title = withoutLinks(question.prompt);
  list.placeholder = question.allowsText ? "Choose one, or type another" : "Choose one";
  list.ignoreFocusOut = question.allowsText;
  list.items = items;

  const usual = items.find((item) => item.value === question.default);
  if (usual) list.activeItems = [usual];

  if (question.allowsText) {
    list.onDidChangeValue((text) => {
      const isNew = text !== "" && !question.choices.some((choice) => choice.label === text);
      list.items = isNew ? [...items, typedItem(text)] : items;
    });
  }

  return new Promise((resolve) => {
    list.onDidAccept(() => {
      const [chosen] = list.selectedItems;
      // After quick typing or a paste, Enter can come before the typed item has caught up.
      if (chosen && items.includes(chosen)) resolve({ value: chosen.value });
      else if (question.allowsText && list.value !== "") resolve({ value: list.value });
      else return;
      list.hide();
    });
    list.onDidHide(() => {
      resolve(undefined);
      list.dispose();
    });
    list.show();
  });
}

/** With the text as its label it would sort first, and Enter would pass over a listed name. */
function typedItem(text: string): Item {
  return { label: "Use as typed:", description: withoutIcons(text), value: text, alwaysShow: true };
}
