/** Requests to a device, each repeated until its reply comes through or the time is up. */
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import type { z } from 'zod';
import { minify, readSource } from '../../codegen/boards/source.ts';
import { ToolError } from '../../model/errors.ts';
import { Console } from './console.ts';
import { ABSENCE, encodeFrame, type Frame, type Received, REPLY, REQUEST } from './frame.ts';
import { parseAddress } from './transport.ts';

/** The agent's name on the device. It carries the protocol's version. */
const AGENT = 'KERF1';
const TELL_ABSENCE = `print("\\n${ABSENCE}")`;

/** How long a request may go unanswered, besides its own work: time for a board to reboot. */
const PATIENCE_MILLISECONDS = 5000;
/** The wait before a request is repeated. It doubles with each silence. */
const FIRST_WAIT_MILLISECONDS = 300;
/** No wait is longer than the patience over this, so a request is sent at least this often. */
const LEAST_TRIES = 4;
/** How much of a slow reply is remembered at the next request. */
const MEMORY = 0.9;
/** Lets the rest of a damaged exchange arrive, so that one fault causes one repeat. */
const SETTLE_MILLISECONDS = 15;
const REOPEN_MILLISECONDS = 200;
/** The patience also covers this many transmissions of a request and its reply. */
const TRANSMISSIONS = 3;
const MAX_MESSAGE_LENGTH = 200;
/** What a boot program may take besides loading the controller. */
const BOOT_SECONDS = 5;
const MOST_BOOT_CHECKS = 25;

/** Installs the agent. A damaged copy has another checksum, and does not run. */
function agentLine(): string {
  const code = minify(readSource(new URL('agent.js', import.meta.url)));
  const text = Buffer.from(code).toString('base64');
  return `(function(s){E.CRC32(s)^${crc32(code) | 0}?${TELL_ABSENCE}:eval(s)})(atob("${text}"))`;
}

/** In milliseconds. Only the user can know how long a board's own code keeps it busy. */
function patienceFor(workSeconds: number): number {
  const chosen = Number(process.env.KERF_STEP_SECONDS);
  return chosen > 0 ? 1000 * chosen : PATIENCE_MILLISECONDS + 1000 * workSeconds;
}

/** A device's words, with nothing in them that a terminal would act on. */
export function printable(text: string): string {
  return text.slice(0, MAX_MESSAGE_LENGTH).replace(/[^ -~]/g, '?');
}

export class Link {
  readonly #console: Console;
  readonly #agentLine = agentLine();
  #id = randomInt(2 ** 32);
  #hasAgent = false;
  #hasAnswered = false;
  #hasFailed = false;
  /** For each kind of request, the longest that one has taken of late. */
  readonly #slowest = new Map<number, number>();
  /** How often a request had to be sent again. */
  repeats = 0;

  private constructor(console: Console) {
    this.#console = console;
  }

  static async open(port: string, defaultBaud?: number): Promise<Link> {
    const console = new Console(port, parseAddress(port, defaultBaud));
    await console.open();
    const link = new Link(console);
    // A request that takes no work finds a silent device soonest.
    await link.evaluate('').catch(async (error: unknown) => {
      await console.close();
      throw error;
    });
    return link;
  }

  get name(): string {
    return this.#console.name;
  }

  /** Learns from what came in whether the agent is there, and gives the awaited reply, if any. */
  #digest(items: readonly Received[]): Frame | undefined {
    let reply: Frame | undefined;
    for (const item of items) {
      if (item.type === 'refusal') this.#hasAgent = true;
      else if (item.type === 'absence') this.#hasAgent = false;
      else if (item.type === 'frame' && item.frame.id === this.#id) reply = item.frame;
    }
    return reply;
  }

  /** Waits for the reply, or for a sign of a fault. A late reply to an older request is neither. */
  async #await(milliseconds: number): Promise<Frame | 'fault' | 'silence'> {
    const end = performance.now() + milliseconds;
    for (let left = milliseconds; left > 0; left = end - performance.now()) {
      const items = await this.#console.read(left);
      const reply = this.#digest(items);
      if (reply) return reply;
      if (!this.#console.isOpen || items.some(({ type }) => type !== 'frame')) {
        await sleep(SETTLE_MILLISECONDS);
        return this.#digest(await this.#console.read(0)) ?? 'fault';
      }
    }
    return 'silence';
  }

  #explainFailure(seconds: number, isNoisy: boolean): ToolError {
    const { name, isOpen, lastText } = this.#console;
    if (!isOpen)
      return new ToolError(`The connection to ${name} was lost. Check the cable and the power.`);
    const advice = this.#hasAnswered
      ? 'Check the cable and the power. If the board is only busy, set KERF_STEP_SECONDS.'
      : 'Check that Espruino runs there, that its console is on this port and has no password, ' +
        'and the baud rate (DEVICE@BAUD).';
    const problem = isNoisy ? 'no intact reply' : 'no answer';
    const quote = lastText && ` It printed: ${printable(lastText)}`;
    return new ToolError(`${name} gave ${problem} in ${seconds.toFixed(0)} s. ${advice}${quote}`);
  }

  /** `workSeconds` is the longest that the device may be busy with it. */
  async request(kind: number, payload: Buffer, workSeconds = 0): Promise<Frame> {
    this.#id = (this.#id + 1) >>> 0;
    this.#console.lastText = '';
    const frame = encodeFrame({ id: this.#id, kind, payload });
    const line = `global.${AGENT}?${AGENT}("${frame}"):${TELL_ABSENCE}`;
    const longest = Math.max(line.length, this.#agentLine.length);
    const transit = this.#console.millisecondsFor(longest);
    const patience = patienceFor(workSeconds) + TRANSMISSIONS * transit;
    const start = performance.now();
    const slowest = this.#slowest.get(kind) ?? 0;
    let wait = FIRST_WAIT_MILLISECONDS + transit + 2 * slowest;
    let sent = 0;
    let faults = 0;
    for (let spent = 0; spent < patience; spent = performance.now() - start) {
      // A reset takes a USB port or a socket away for a moment.
      if (!this.#console.isOpen) await this.#console.open().catch(() => sleep(REOPEN_MILLISECONDS));
      if (this.#hasAgent && sent++ > 0) this.repeats++;
      this.#console.type(this.#hasAgent ? line : this.#agentLine);
      const outcome = await this.#await(Math.min(wait, patience / LEAST_TRIES, patience - spent));
      if (outcome === 'silence') wait *= 2;
      else if (outcome === 'fault') faults++;
      else {
        // After a repeat, the time may be that of a loss or of a slow line, so half of it counts.
        const took = (performance.now() - start) / (sent > 1 ? 2 : 1);
        this.#slowest.set(kind, Math.max(took, MEMORY * slowest));
        this.#hasAnswered = true;
        return this.#checked(outcome);
      }
    }
    this.#hasFailed = true;
    throw this.#explainFailure(patience / 1000, faults > 1);
  }

  #checked(reply: Frame): Frame {
    if (reply.kind !== REPLY.failed) return reply;
    throw new ToolError(`${this.name} reports: ${printable(reply.payload.toString('latin1'))}`);
  }

  /** Runs the body of a function on the device, and gives what it returns. */
  async evaluate(code: string, workSeconds = 0): Promise<unknown> {
    const { payload } = await this.request(REQUEST.evaluate, Buffer.from(code), workSeconds);
    try {
      return (JSON.parse(payload.toString('latin1')) as unknown[])[0];
    } catch {
      throw new ToolError(`${this.name} does not speak Kerf's protocol: its reply is not JSON.`);
    }
  }

  /** The same, with the reply checked against what Espruino would give. */
  async ask<T>(schema: z.ZodType<T>, code: string, workSeconds = 0): Promise<T> {
    const parsed = schema.safeParse(await this.evaluate(code, workSeconds));
    if (parsed.success) return parsed.data;
    throw new ToolError(`${this.name} gave a reply of the wrong form. Is it an Espruino board?`);
  }

  /** Clears the device's RAM and runs its boot code. Espruino does that only once it is idle. */
  async reboot(loadSeconds = 0): Promise<void> {
    const seconds = BOOT_SECONDS + loadSeconds;
    await this.evaluate(`${AGENT}.isOld=true;load()`, seconds);
    for (let check = 0; check < MOST_BOOT_CHECKS; check++) {
      await sleep(check === 0 ? SETTLE_MILLISECONDS : REOPEN_MILLISECONDS);
      if (!(await this.evaluate(`return ${AGENT}.isOld`, seconds))) return;
    }
    throw new ToolError(`${this.name} does not restart. Reset it by hand.`);
  }

  get isAlive(): boolean {
    return !this.#hasFailed;
  }

  /** Frees the agent's RAM, if the device still answers. */
  async close(): Promise<void> {
    const farewell = `setTimeout("delete global.${AGENT}",0)`;
    if (this.isAlive) await this.evaluate(farewell).catch(() => {});
    await this.#console.close();
  }
}
