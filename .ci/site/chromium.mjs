// Drives one page of headless Chromium through the DevTools pipe, with real mouse and keyboard input.
import assert from "node:assert/strict";
import {spawn} from "node:child_process";
import {once} from "node:events";
import {mkdtempSync, rmSync, writeFileSync} from "node:fs";
import {tmpdir} from "node:os";
import {join, resolve} from "node:path";
import {setTimeout as pause} from "node:timers/promises";
import {isDeepStrictEqual} from "node:util";
import {pathToFileURL} from "node:url";

const PATIENCE = 60_000;
const FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
  "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe"];

/** Fails also if the page logged an error, or asked for anything that is not on disk. */
export async function withPage(test) {
  const profile = mkdtempSync(join(tmpdir(), "chromium-"));
  const flags = [...FLAGS, `--user-data-dir=${profile}`, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];
  const browser = spawn(process.env.CHROMIUM ?? "chromium", flags, {stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"]});
  const ended = once(browser, "exit");
  const page = new Page(browser.stdio[3], browser.stdio[4]);
  try {
    await Promise.race([page.start().then(() => test(page)), ended.then(() => assert.fail("Chromium ended"))]);
    assert.deepEqual(page.problems, []);
  } finally {
    page.problems.forEach(problem => console.error(problem));
    if (browser.exitCode === null) page.send("Browser.close", {}, null);
    await ended;
    rmSync(profile, {recursive: true, force: true, maxRetries: 10});
  }
}

class Page {
  problems = [];
  #replies = [];

  constructor(commands, messages) {
    this.commands = commands;
    let unread = "";
    messages.setEncoding("utf8").on("data", text => {
      const whole = (unread + text).split("\0");
      unread = whole.pop();
      whole.forEach(message => this.#receive(JSON.parse(message)));
    });
  }

  #receive({id, result, error, method, params}) {
    if (id !== undefined) return error ? this.#replies[id].reject(new Error(error.message)) : this.#replies[id].resolve(result);
    if (method === "Runtime.exceptionThrown") this.problems.push(params.exceptionDetails.exception?.description);
    if (method === "Runtime.consoleAPICalled" && params.type === "error") this.problems.push(params.args[0].description);
    if (method === "Log.entryAdded" && params.entry.level === "error") this.problems.push(params.entry.text);
    if (method === "Network.requestWillBeSent" && !/^(file|data):/.test(params.request.url)) this.problems.push(params.request.url);
  }

  send(method, params = {}, session = this.session) {
    return new Promise((resolve, reject) => {
      const id = this.#replies.push({resolve, reject}) - 1;
      this.commands.write(JSON.stringify({id, method, params, sessionId: session ?? undefined}) + "\0");
    });
  }

  async start() {
    const {targetId} = await this.send("Target.createTarget", {url: "about:blank"});
    this.session = (await this.send("Target.attachToTarget", {targetId, flatten: true})).sessionId;
    for (const domain of ["Runtime", "Log", "Network"]) await this.send(`${domain}.enable`);
    await this.send("Emulation.setDeviceMetricsOverride", {width: 1440, height: 800, deviceScaleFactor: 1, mobile: false});
  }

  async open(site, hash = "") {
    const url = pathToFileURL(resolve(site, "index.html")) + hash;
    await this.send("Page.navigate", {url});
    await this.until(url => location.href === url && document.querySelector("main")?.ariaBusy === "false", true, url);
  }

  /** Runs a function in the page. */
  async evaluate(work, ...given) {
    const expression = `(${work})(...${JSON.stringify(given)})`;
    const {result, exceptionDetails} = await this.send("Runtime.evaluate", {expression, returnByValue: true, awaitPromise: true});
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description);
    return result.value;
  }

  /** Waits until the function gives this value, or a text that this pattern matches. */
  async until(work, expected, ...given) {
    for (const start = Date.now(); ; await pause(25)) {
      const value = await this.evaluate(work, ...given);
      if (expected instanceof RegExp ? expected.test(value) : isDeepStrictEqual(value, expected)) return;
      if (Date.now() - start > PATIENCE || this.problems.length) assert.fail(`${given}: expected ${expected}, found ${JSON.stringify(value)}`);
    }
  }

  /** Waits for the text of the elements, one on each line, with runs of blanks as one. */
  shows(selector, expected) {
    const text = selector => Array.from(document.querySelectorAll(selector), each => each.innerText.replace(/\s+/g, " ").trim()).join("\n");
    return this.until(text, expected, selector);
  }

  /** Clicks the first element, or the first with this text; `edge` is for a line's number. */
  async click(selector, text, edge = false) {
    const locate = (selector, text, edge) => {
      const element = [...document.querySelectorAll(selector)].find(each => text === null || each.textContent.trim() === text);
      if (!element) return null;
      element.scrollIntoView({block: "nearest", inline: edge ? "start" : "nearest"});
      const box = element.getClientRects()[0];
      return {x: box.left + (edge ? 10 : box.width / 2), y: box.top + box.height / 2};
    };
    await this.until(`(...given) => !!(${locate})(...given)`, true, selector, text, edge);
    const point = await this.evaluate(locate, selector, text, edge);
    for (const type of ["mousePressed", "mouseReleased"]) await this.send("Input.dispatchMouseEvent", {type, ...point, button: "left", clickCount: 1});
  }

  async press(key) {
    for (const type of ["keyDown", "keyUp"]) await this.send("Input.dispatchKeyEvent", {type, key});
  }

  async search(text) {
    await this.press("/");
    await this.send("Input.insertText", {text});
  }

  /** Waits until the page has pictures, and the browser has understood those in sight. */
  drawsPictures() {
    const drawn = () => {
      const images = [...document.images].filter(image => image.getBoundingClientRect().top < innerHeight);
      return images.length > 0 && images.every(image => image.naturalWidth > 0);
    };
    return this.until(drawn, true);
  }

  /** Only if SCREENSHOTS names a folder. */
  async screenshot(name) {
    if (!process.env.SCREENSHOTS) return;
    const {data} = await this.send("Page.captureScreenshot");
    writeFileSync(join(process.env.SCREENSHOTS, `${name}.png`), Buffer.from(data, "base64"));
  }
}
