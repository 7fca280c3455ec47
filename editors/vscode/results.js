// Shows a file's value in a read-only document beside it, and keeps that up to date.

const { EventEmitter, Uri, ViewColumn, languages, window, workspace } = require('vscode');
const { posix } = require('node:path');

const SCHEME = 'gcl-result';
// A pause in typing, in milliseconds.
const DELAY = 250;

exports.Results = class {
  #server;
  #timer;
  #changed = new EventEmitter();
  #subscriptions;
  onDidChange = this.#changed.event;

  constructor(server) {
    this.#server = server;
    // A result also depends on the files that its file includes, open or not.
    const watcher = workspace.createFileSystemWatcher('**/*.{gcl,json}');
    const refresh = () => this.refresh();
    this.#subscriptions = [
      this.#changed,
      watcher,
      watcher.onDidChange(refresh),
      watcher.onDidCreate(refresh),
      watcher.onDidDelete(refresh),
      workspace.onDidSaveTextDocument(refresh),
      workspace.onDidChangeTextDocument(({ document }) => {
        if (document.languageId === 'gcl' && document.uri.scheme !== SCHEME) refresh();
      }),
      workspace.registerTextDocumentContentProvider(SCHEME, this),
    ];
  }

  async show(source = window.activeTextEditor?.document.uri) {
    if (!source || source.scheme === SCHEME) return;
    const path = `/Result of ${posix.basename(source.path)}`;
    const uri = Uri.from({ scheme: SCHEME, path, query: source.toString() });
    const document = await workspace.openTextDocument(uri);
    await window.showTextDocument(await languages.setTextDocumentLanguage(document, 'gcl'), {
      viewColumn: ViewColumn.Beside,
      preserveFocus: true,
      preview: false,
    });
    // The document may be left from the last time, and a file outside the workspace be newer.
    this.refresh();
  }

  refresh() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      for (const { uri } of workspace.textDocuments) {
        if (uri.scheme === SCHEME) this.#changed.fire(uri);
      }
    }, DELAY);
  }

  async provideTextDocumentContent(uri) {
    try {
      const source = Uri.parse(uri.query);
      // The server knows only open documents. To open an untitled one again would create it anew.
      if (source.scheme === 'file') await workspace.openTextDocument(source);
      return await this.#server.evaluate(source);
    } catch (error) {
      return `${error.message.replace(/^/gm, '# ')}\n`;
    }
  }

  dispose() {
    clearTimeout(this.#timer);
    for (const subscription of this.#subscriptions) subscription.dispose();
  }
};
