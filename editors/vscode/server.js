// Runs `gcl lsp`.

const { commands, window, workspace } = require('vscode');
const { ExecuteCommandRequest, LanguageClient } = require('vscode-languageclient/node');
const { execFile } = require('node:child_process');
const { promisify } = require('node:util');

const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'gcl' }));

exports.Server = class {
  #client;
  #outputChannel = window.createOutputChannel('GCL');
  // Each start and stop waits for the one before it, so that two servers never run at once.
  #lastChange = Promise.resolve();

  // Reads the settings again.
  restart() {
    this.stop();
    return (this.#lastChange = this.#lastChange.then(() => this.#start()));
  }

  stop() {
    return (this.#lastChange = this.#lastChange.then(() => this.#stop()));
  }

  // The value of an open document, as GCL text.
  async evaluate(uri) {
    await this.#lastChange;
    if (!this.#client?.isRunning()) {
      throw new Error('The language server is not running.');
    }
    return this.#client.sendRequest(ExecuteCommandRequest.type, {
      command: 'gcl.evaluate',
      arguments: [this.#client.code2ProtocolConverter.asUri(uri)],
    });
  }

  async #start() {
    const settings = workspace.getConfiguration('gcl');
    const command = settings.get('path') || 'gcl';
    const folder = workspace.workspaceFolders?.[0]?.uri;
    const options = { cwd: folder?.scheme === 'file' ? folder.fsPath : undefined };
    try {
      const args = ['lsp', ...settings.get('includeDirs').flatMap((dir) => ['-I', dir])];
      // The client would answer a missing program with several messages that do not name the cure.
      await promisify(execFile)(command, ['--version'], { ...options, timeout: 10_000 });
      this.#client = new LanguageClient(
        'gcl',
        'GCL',
        { command, args, options },
        { documentSelector, outputChannel: this.#outputChannel },
      );
      await this.#client.start();
    } catch (error) {
      this.#outputChannel.appendLine(String(error));
      offerSettings(`Cannot run "${command} lsp". Install it, or set gcl.path.`);
    }
  }

  async #stop() {
    const client = this.#client;
    this.#client = undefined;
    try {
      await client?.dispose();
    } catch (error) {
      // One that never started, or no longer answers, must not hold up the next.
      this.#outputChannel.appendLine(String(error));
    }
  }
};

async function offerSettings(message) {
  if (await window.showErrorMessage(message, 'Open Settings')) {
    await commands.executeCommand('workbench.action.openSettings', 'gcl.path');
  }
}
