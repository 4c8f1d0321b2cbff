// The language server's life, and the requests that the rest of the extension makes of it.

import * as vscode from "vscode";
import { State } from "vscode-languageclient/node";
import { reasonOf } from "../plainText";
import type { QueriesParams, Query, Results, ResultsParams } from "../protocol";
import type { Queries } from "../queries";
import { Client } from "./client";
import { locateServer } from "./locate";
import type { OwnEnvironment } from "./ownEnvironment";
import { runProgram } from "./programs";
import { explainFailedStart, installWithProgress, offerInstall } from "./setup";

type Status = "stopped" | "starting" | "running";

/** One query, or without `id` all of a document's. */
interface Target {
  uri: string;
  id?: string;
}

export class Server {
  status: Status = "stopped";
  private client: Client | undefined;
  private wanted = false;
  private lastChange: Promise<void> = Promise.resolve();
  private readonly statusChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeStatus = this.statusChanged.event;

  constructor(
    private readonly own: OwnEnvironment,
    private readonly queries: Queries,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Starts the server the first time that a model is opened. */
  startOnce(): void {
    if (!this.wanted) void this.restart();
  }

  /** Looks for the server again after a change to where it may be. */
  relocate(): void {
    if (this.wanted) void this.restart();
  }

  restart(): Promise<void> {
    this.wanted = true;
    return this.inTurn(async () => {
      await this.stop();
      await this.start();
    });
  }

  install(): Promise<void> {
    this.wanted = true;
    return this.inTurn(async () => {
      // Windows cannot replace the files of a program that runs.
      const wasRunning = this.status === "running";
      await this.stop();
      this.setStatus("starting");
      const installed = await installWithProgress(this.own);
      this.setStatus("stopped");
      if (installed || wasRunning) await this.start();
    });
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    this.setStatus("stopped");
    await client?.dispose().catch((error) => this.log.warn(reasonOf(error)));
  }

  run(target: Target): Promise<Query[]> {
    return this.execute("pnk.run", target);
  }

  cancel(target: Partial<Target>): Promise<void> {
    return this.execute("pnk.cancel", target);
  }

  insertCheck(uri: string, check: string): Promise<void> {
    return this.execute("pnk.insertCheck", { uri, check });
  }

  async results(params: ResultsParams, token: vscode.CancellationToken): Promise<Results | null> {
    return (await this.running()).sendRequest("probnetkat/results", params, token);
  }

  private async execute<Answer>(command: string, argument: object): Promise<Answer> {
    const params = { command, arguments: [argument] };
    return (await this.running()).sendRequest<Answer>("workspace/executeCommand", params);
  }

  private async running(): Promise<Client> {
    await this.lastChange;
    if (this.client?.isRunning()) return this.client;
    throw new Error(
      'The language server is not running. Use "ProbNetKAT: Restart Language Server".',
    );
  }

  /** Starts and stops never overlap: two clients would register the same commands. */
  private inTurn(change: () => Promise<void>): Promise<void> {
    this.lastChange = this.lastChange.then(change, change);
    return this.lastChange;
  }

  private async start(): Promise<void> {
    const program = locateServer(this.own);
    if (!program) return offerInstall();
    this.setStatus("starting");
    try {
      // A broken install says why here; the client would report only a closed connection.
      await runProgram(program, ["--version"], this.log, { timeout: 60_000 });
      this.client = this.connect(program);
      await this.client.start();
    } catch (error) {
      await this.stop();
      explainFailedStart(program, error);
    }
  }

  private connect(program: string): Client {
    const client = new Client(program, this.log);
    client.onNotification("probnetkat/queries", (params: QueriesParams) => {
      if (client !== this.client) return;
      this.queries.update(params);
      client.repeatLensRefresh();
    });
    client.onDidChangeState(({ newState }) => {
      if (client !== this.client) return;
      if (newState === State.Running) this.setStatus("running");
      else this.setStatus(newState === State.Starting ? "starting" : "stopped");
    });
    return client;
  }

  private setStatus(status: Status): void {
    this.status = status;
    if (status !== "running") this.queries.clear();
    this.statusChanged.fire();
  }
}
