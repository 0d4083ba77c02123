import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Starts `sinter ui`, and gives its process and its address. */
export async function startPlayground(...files) {
  const server = spawn(process.execPath, [CLI, 'ui', '--port', '0', ...files], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [address] = /http\S+/.exec(await once(server.stdout, 'data'));
  return { server, address };
}

/** What a user does on the page. It has a browser profile of its own. */
export class PlaygroundPage {
  faults = [];

  static async open(browser, options = {}) {
    const own = new PlaygroundPage();
    const permissions = ['clipboard-read', 'clipboard-write'];
    own.page = await browser.newPage({ viewport: { width: 1500, height: 860 }, permissions, ...options });
    own.page.on('pageerror', (error) => own.faults.push(error.message));
    own.page.on('console', (message) => message.type() === 'error' && own.faults.push(message.text()));
    return own;
  }

  async visit(address) {
    await this.page.goto(address);
    await this.idle();
  }

  idle = () => this.page.locator('body[aria-busy="false"]').waitFor({ timeout: 90000 });
  texts = (selector) => this.page.locator(selector).allTextContents();
  notices = () => this.texts('.notice pre');
  tables = () => this.texts('#tables summary');
  editorText = async () => (await this.texts('.cm-line')).join('\n');
  press = (name) => this.page.getByRole('button', { name }).click();
  waitForStatus = (text) => this.page.locator('#status', { hasText: text }).waitFor({ timeout: 60000 });

  async type(sql) {
    await this.page.getByLabel('SQL').focus();
    await this.page.keyboard.press('Control+A');
    await this.page.keyboard.insertText(sql);
  }

  async start(sql) {
    await this.type(sql);
    await this.page.keyboard.press('Control+Enter');
  }

  /** Gives the cells of the result. */
  async run(sql) {
    await this.start(sql);
    await this.idle();
    return this.texts('td');
  }

  /** Takes contents by file name. A content is text, or a line and how often it is repeated. */
  async startDrop(files, target = 'main') {
    const dataTransfer = await this.page.evaluateHandle((entries) => {
      const transfer = new DataTransfer();
      for (const [name, content] of entries) {
        transfer.items.add(new File([Array.isArray(content) ? content[0].repeat(content[1]) : content], name));
      }
      return transfer;
    }, Object.entries(files));
    await this.page.dispatchEvent(target, 'drop', { dataTransfer });
  }

  async drop(files, target) {
    await this.startDrop(files, target);
    await this.idle();
  }
}
