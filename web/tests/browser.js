// The built file in Chromium, opened from the disk, and the native command to compare it with.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const FILE = new URL("../../target/web/plimpton.html", import.meta.url).href;
const PLIMPTON = process.env.PLIMPTON ?? fileURLToPath(new URL("../../target/debug/plimpton", import.meta.url));

export const PHONE = { width: 390, height: 800 };

export function launch(...args) {
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", ...args] });
}

export function address(query) {
  return `${FILE}#${new URLSearchParams(query)}`;
}

export function settled(page) {
  return page.waitForSelector("#answer:not([aria-busy]) > *", { state: "attached", timeout: 120_000 });
}

/** Opens the file. Once the test ends, the page must have fetched nothing and logged no error. */
export async function open(test, browser, query = {}, viewport = { width: 1200, height: 800 }) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.on("request", (request) => request.url().startsWith(FILE) || /^(data|blob):/.test(request.url()) || faults.push(request.url()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address(query));
  await settled(page);
  return page;
}

/** Does something that leads to another page, and waits for that page. */
export async function after(page, action) {
  await page.evaluate(() => document.querySelector("#answer").append(Object.assign(document.createElement("i"), { id: "stale" })));
  await action();
  await page.waitForSelector("#stale", { state: "detached", timeout: 120_000 });
  await settled(page);
}

export function follow(page, selector) {
  return after(page, () => page.locator(selector).first().click());
}

/** Changes the address, and does not wait. */
export function visit(page, query) {
  return page.evaluate((hash) => (location.hash = hash), `${new URLSearchParams(query)}`);
}

export function ask(page, query) {
  return after(page, () => visit(page, query));
}

export function text(page, selector) {
  return page.locator(selector).innerText();
}

/** These columns of the table, in each row. */
export function columns(page, ...names) {
  const cells = (rows, names) => rows.map((row) => names.map((name) => row.querySelector(`[data-name="${name}"]`).textContent).join());
  return page.locator("#triples tbody tr").evaluateAll(cells, names);
}

export async function download(page, selector) {
  const [file] = await Promise.all([page.waitForEvent("download", { timeout: 120_000 }), page.click(selector)]);
  return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
}

/** What a command prints. It starts with the word plimpton, as those on the pages do. */
export function native(command) {
  const run = spawnSync("sh", ["-c", command.replace("plimpton", '"$0"'), PLIMPTON], { cwd: "/", encoding: "utf8", maxBuffer: 1 << 28 });
  assert.ok(run.status === 0 || run.status === 1, `${command}\n${run.stderr}`);
  return run.stdout;
}
