import { createHmac, randomUUID } from 'node:crypto';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { styleText } from 'node:util';

const paint = (style, text) => (process.stdout.isTTY && !process.env.NO_COLOR ? styleText(style, text) : text);
const say = (text) => console.log(text.trimEnd().replace(/^(?=.)/gm, '    '));

/** A page's heading, paragraphs and footer on one line. */
function textOf(page) {
  const parts = [...page.matchAll(/<(h1|p|footer)>(.*?)<\/\1>/gs)].map(([, , inner]) => inner.replace(/<[^>]*>/g, ''));
  return parts.map((part) => part.trim()).join(' · ');
}

function expectText(actual, expected) {
  const missing = expected.find((text) => !actual.includes(text));
  if (missing !== undefined) throw new Error(`Expected "${missing}" in:\n${actual}`);
}

/** Does each step of the demo for real, prints it, and throws if the outcome is not the one that was announced. */
export class Tour {
  #sandbox;
  #pause;
  #server;
  #steps = 0;

  constructor(sandbox, { pause }) {
    this.#sandbox = sandbox;
    this.#pause = pause;
  }

  async step(title, act) {
    console.log(paint('bold', `\n${++this.#steps}. ${title}`));
    try {
      await act();
      if (this.#pause && this.#server) await this.#waitForEnter();
    } finally {
      await this.#server?.stop();
      this.#server = undefined;
    }
  }

  async npm(...args) {
    this.#command(['npm', ...args]);
    say((await this.#sandbox.npm(...args)).trim());
  }

  async bundleboot(args, ...expected) {
    this.#command(['npx', 'bundleboot', ...args]);
    this.#show(await this.#sandbox.node('node_modules/bundleboot/dist/cli.js', ...args), expected);
  }

  async node(args, ...expected) {
    this.#command([...this.#sandbox.runtime, ...args]);
    this.#show(await this.#sandbox.node(...args), expected);
  }

  /** Starts the app until the end of the step. `actions` are all the lines that the blog's actions must print. */
  async boot(environment, actions = []) {
    this.#command([`APP_ENV=${environment}`, ...this.#sandbox.runtime, 'app.js']);
    this.#server = await this.#sandbox.serve(environment);
    // Without Node's hint and the kernel's log lines, which repeat what the actions say.
    this.#show(this.#server.output.replace(/^(\(Use `node|\{"level":30,).*\n/gm, ''), actions);
    const ran = this.#server.output.match(/^blog: /gm) ?? [];
    if (ran.length !== actions.length) throw new Error(`Expected ${actions.length} actions, but ${ran.length} ran.`);
  }

  async get(path, status, ...expected) {
    const response = await fetch(this.#server.url + path, { headers: { accept: 'text/html' } });
    const body = await response.text();
    const isPage = response.headers.get('content-type')?.startsWith('text/html');
    const summary = !response.ok ? '' : isPage ? textOf(body) : body.replace(/\s+/g, ' ');
    say(`GET ${path.padEnd(18)} ${response.status}  ${summary.length > 80 ? `${summary.slice(0, 79)}…` : summary}`);
    if (response.status !== status) throw new Error(`Expected the status ${status} for ${path}.`);
    expectText(body, expected);
  }

  /** Sends a push event, signed as GitHub signs it. */
  async push(secret, payload, status) {
    const body = JSON.stringify(payload);
    const headers = {
      'content-type': 'application/json',
      'x-github-event': 'push',
      'x-github-delivery': randomUUID(),
      'x-hub-signature-256': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`,
    };
    const response = await fetch(`${this.#server.url}/webhook/github`, { method: 'POST', headers, body });
    await response.body?.cancel();
    say(`POST /webhook/github   ${response.status}  signed with "${secret}"`);
    if (response.status !== status) throw new Error(`Expected the status ${status} for the webhook.`);
  }

  /** Lists the files below a folder. */
  files(folder, ...expected) {
    const dir = join(this.#sandbox.dir, folder);
    const names = readdirSync(dir, { recursive: true }).filter((name) => statSync(join(dir, name)).isFile());
    const paths = names.map((name) => `${folder}/${name.replaceAll('\\', '/')}`);
    this.#show(paths.sort().join('\n'), expected);
  }

  gone(...paths) {
    const left = paths.find((path) => existsSync(join(this.#sandbox.dir, path)));
    if (left !== undefined) throw new Error(`Expected ${left} to be gone.`);
    say(paths.map((path) => `gone: ${path}`).join('\n'));
  }

  #command(words) {
    console.log(paint('cyan', `  $ ${words.map((word) => (word.includes(' ') ? `"${word}"` : word)).join(' ')}`));
  }

  #show(output, expected) {
    say(output);
    expectText(output, expected);
  }

  async #waitForEnter() {
    const terminal = createInterface(process.stdin, process.stdout).on('SIGINT', () => process.exit(1));
    await terminal.question(`  Open ${this.#server.url} and press Enter to go on. `);
    terminal.close();
  }
}
