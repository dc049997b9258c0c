// Shows the server's work that can be cancelled as a notification. The client would put it in the
// status bar, which has no button for that.

import * as vscode from "vscode";
import type {
  Middleware,
  ProgressToken,
  WorkDoneProgressBegin,
  WorkDoneProgressReport,
} from "vscode-languageclient/node";
import { withoutLinks } from "./notify";

type Handler = NonNullable<Middleware["handleWorkDoneProgress"]>;

class Notice {
  private progress: vscode.Progress<{ message?: string; increment?: number }> | undefined;
  private percentage = 0;
  end: (() => void) | undefined;

  constructor(title: string, cancel: () => void) {
    const location = vscode.ProgressLocation.Notification;
    const ended = new Promise<void>((resolve) => (this.end = resolve));
    const options = { location, title: withoutLinks(title), cancellable: true };
    void vscode.window.withProgress(options, (progress, cancellation) => {
      this.progress = progress;
      cancellation.onCancellationRequested(cancel);
      return ended;
    });
  }

  report({ message, percentage }: WorkDoneProgressBegin | WorkDoneProgressReport): void {
    const increment = percentage === undefined ? undefined : percentage - this.percentage;
    this.percentage = percentage ?? this.percentage;
    this.progress?.report({ message, increment });
  }
}

export class ProgressNotices {
  private readonly notices = new Map<ProgressToken, Notice>();

  constructor(private readonly cancel: (token: ProgressToken) => void) {}

  readonly handle: Handler = (token, given, next) => {
    // Progress names a file, and the client's too can show as a notification.
    const progress = { ...given, message: given.message && withoutLinks(given.message) };

    if (progress.kind === "begin" && progress.cancellable) {
      this.notices.set(token, new Notice(progress.title, this.cancel.bind(undefined, token)));
    }

    const notice = this.notices.get(token);
    if (notice && progress.kind !== "end") {
      notice.report(progress);
      return;
    }

    notice?.end?.();
    this.notices.delete(token);
    next(token, progress);
  };

  /** For a server that has stopped. */
  endAll(): void {
    for (const notice of this.notices.values()) notice.end?.();
    this.notices.clear();
  }
}
