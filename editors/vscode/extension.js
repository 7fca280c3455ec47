// Starts `gcl lsp` for GCL files.

const { window, workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

let client;

exports.activate = async () => {
  const command = workspace.getConfiguration('gcl').get('path');
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'gcl' }));
  client = new LanguageClient('gcl', 'GCL', { command, args: ['lsp'] }, { documentSelector });
  try {
    await client.start();
  } catch {
    window.showErrorMessage(`Cannot run \`${command} lsp\`. Install it, or set \`gcl.path\`.`);
  }
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
