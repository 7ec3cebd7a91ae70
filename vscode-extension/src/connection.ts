// The life of the server process.
import * as os from 'node:os';
import * as vscode from 'vscode';
import {
  ExecuteCommandRequest,
  LanguageClient,
  MessageType,
  ShowMessageNotification,
  State,
  type ExecuteCommandParams,
  type Middleware,
} from 'vscode-languageclient/node';

import { findServer, type Search } from './findServer';
import { withoutLinks } from './plainText';

export type Send = Connection['execute'];
type Phase = 'starting' | 'running' | 'stopped';

export class Connection {
  phase: Phase = 'starting';
  private readonly phaseChanged = new vscode.EventEmitter<void>();
  readonly onDidChangePhase = this.phaseChanged.event;
  private client: LanguageClient | undefined;
  private isWanted = false;
  /** Starts and stops wait for each other, so that there are never two servers. */
  private queue: Promise<void> = Promise.resolve();

  constructor(
    private readonly extensionFolder: string,
    private readonly log: vscode.LogOutputChannel,
    private readonly middleware: Middleware,
  ) {}

  get running(): LanguageClient | undefined {
    return this.phase === 'running' ? this.client : undefined;
  }

  /** Starts the server unless that has been done, and waits for it. */
  start(): Promise<void> {
    return this.isWanted ? this.queue : this.restart();
  }

  restart(): Promise<void> {
    this.isWanted = true;
    void this.stop();
    return this.enqueue(() => this.launch());
  }

  /** A window that has had no use for the server gets none now. */
  async restartIfWanted(): Promise<void> {
    if (this.isWanted) await this.restart();
  }

  stop(): Promise<void> {
    return this.enqueue(async () => {
      const client = this.client;
      this.client = undefined;
      if (client?.isRunning()) await client.dispose();
    });
  }

  execute(params: ExecuteCommandParams, token?: vscode.CancellationToken): Promise<unknown> {
    if (!this.client) throw new Error('the server is not running');
    return this.client.sendRequest(ExecuteCommandRequest.type, params, token);
  }

  request(method: string, params: object, token: vscode.CancellationToken): Promise<unknown> {
    if (!this.client) throw new Error('the server is not running');
    return this.client.sendRequest(method, params, token);
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(step).catch((error: unknown) => {
      this.log.error(String(error));
    });
    return this.queue;
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    void vscode.commands.executeCommand('setContext', 'vgram.serverRunning', phase === 'running');
    this.phaseChanged.fire();
  }

  private async launch(): Promise<void> {
    this.enter('starting');
    const { program, looked } = this.search();
    for (const line of looked) this.log.info(`Looking for the server in ${line}`);
    if (program === undefined) {
      this.enter('stopped');
      void this.complain(`The vgram server was not found. Looked in ${looked.join('; ')}.`);
      return;
    }
    const client = new LanguageClient(
      'vgram',
      'vgram',
      { command: program, args: ['lsp'] },
      {
        documentSelector: [{ language: 'vgram' }],
        // The settings too, so that they hold for the first grammar that opens.
        initializationOptions: () => ({
          showsResults: true,
          vgram: vscode.workspace.getConfiguration().get<unknown>('vgram'),
        }),
        outputChannel: this.log,
        middleware: this.middleware,
      },
    );
    client.onDidChangeState(({ newState }) => {
      this.enter(newState === State.Running ? 'running' : newState === State.Starting ? 'starting' : 'stopped');
    });
    // With `showsResults` the server sends only failures as messages, and they may quote a grammar.
    client.onNotification(ShowMessageNotification.type, ({ type, message }) => {
      if (type === MessageType.Error) void vscode.window.showErrorMessage(withoutLinks(message));
      else void vscode.window.showWarningMessage(withoutLinks(message));
    });
    this.client = client;
    try {
      await client.start();
    } catch (error) {
      void this.complain(`The vgram server at ${program} did not start: ${String(error)}`);
    }
  }

  private search(): Search {
    return findServer({
      setting: vscode.workspace.getConfiguration('vgram').get<string | null>('server.path') ?? '',
      trusted: vscode.workspace.isTrusted,
      workspaceFolder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      extensionFolder: this.extensionFolder,
      home: os.homedir(),
      searchPath: process.env.PATH ?? '',
    });
  }

  private async complain(message: string): Promise<void> {
    const choice = await vscode.window.showErrorMessage(withoutLinks(message), 'Open Setting', 'Show Log');
    if (choice === 'Show Log') this.log.show();
    if (choice === 'Open Setting') {
      await vscode.commands.executeCommand('workbench.action.openSettings', 'vgram.server.path');
    }
  }
}
