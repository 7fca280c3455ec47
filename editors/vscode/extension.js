// Connects the settings and the commands to the language server.

const { commands, workspace } = require('vscode');
const { Results } = require('./results');
const { Server } = require('./server');

const server = new Server();

exports.activate = async (context) => {
  const results = new Results(server);
  const restart = async () => {
    await server.restart();
    results.refresh();
  };
  context.subscriptions.push(
    results,
    commands.registerCommand('gcl.showResult', (uri) => results.show(uri)),
    commands.registerCommand('gcl.restartServer', restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => {
      if (['gcl.path', 'gcl.includeDirs'].some((name) => change.affectsConfiguration(name))) {
        restart();
      }
    }),
  );
  await server.restart();
};

exports.deactivate = () => server.stop();
