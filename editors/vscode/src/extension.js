// Starts `tombac lsp`. Every feature is the server's.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;
/** Starting and stopping take turns. */
let turn = Promise.resolve();

/** @param {vscode.TextDocument} document */
function isModel(document) {
  return (
    document.languageId === "alloy" ||
    (document.languageId === "markdown" && /(```|~~~) *alloy/i.test(document.getText()))
  );
}

async function start() {
  // Most Markdown has no model, and its author may have no tombac.
  if (client || !vscode.workspace.textDocuments.some(isModel)) return;
  const settings = vscode.workspace.getConfiguration("tombac");
  const command = settings.get("path", "tombac");
  const documentSelector = ["alloy", "markdown"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient(
    "tombac",
    { command, args: ["lsp", ...settings.get("arguments", [])] },
    { documentSelector },
  );
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot start "${command} lsp". Install tombac, or set tombac.path.`);
  }
}

async function stop() {
  const stopping = client;
  client = undefined;
  if (stopping?.isRunning()) await stopping.stop();
}

/** @param {() => Promise<void>} step */
function inTurn(step) {
  turn = turn.then(step, step);
  return turn;
}

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  const restart = () => inTurn(() => stop().finally(start));
  context.subscriptions.push(
    vscode.commands.registerCommand("tombac.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("tombac") && restart()),
    vscode.workspace.onDidOpenTextDocument(() => inTurn(start)),
    vscode.workspace.onDidSaveTextDocument(() => inTurn(start)),
  );
  return inTurn(start);
};

exports.deactivate = () => inTurn(stop);
