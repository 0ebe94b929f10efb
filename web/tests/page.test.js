// The file as people use it: by its address, its keys and its buttons, on a phone and on paper.
import assert from "node:assert/strict";
import { after as atTheEnd, test } from "node:test";

import { PHONE, after, ask, columns, follow, launch, open, settled, text, visit } from "./browser.js";

const browser = await launch();
atTheEnd(() => browser.close());

/** It takes minutes. */
const SLOW = { q: "z <= 10^19", show: "count" };

const KINDS_OF_PAGE = [
  {},
  { q: "hypotenuse 65", sort: "area" },
  { q: "angle 30" },
  { q: "z > 10^7", multiples: 1, sort: "z" },
  { q: "b - a = 1 and c < 10^40" },
  { q: "45 60 75" },
  { q: "euclid 10^60+1, 10^60" },
  { q: "z <= 10^6", show: "plot" },
  { q: "z < and a long mistake that does not fit on one line of a phone's screen" },
  { show: "worksheet" },
];

function search(page, question) {
  return after(page, async () => {
    await page.fill("#q", question);
    await page.press("#q", "Enter");
  });
}

test("every example answers", async (t) => {
  const page = await open(t, browser);
  const examples = await page.locator("[name=example]").evaluateAll((buttons) => buttons.map((button) => button.value));
  assert.ok(examples.length >= 4);
  for (const example of examples) {
    await follow(page, `[name=example][value="${example}"]`);
    assert.equal(await page.inputValue("#q"), example);
    assert.equal(await page.locator("#triples, #triple").count(), 1, example);
    await follow(page, "h1 a");
  }
});

test("links, Back and reloading follow the address", async (t) => {
  const page = await open(t, browser, { q: "z <= 25", sort: "z", multiples: 1 });
  const sides = await columns(page, "x", "y", "z");
  assert.deepEqual(sides, ["3,4,5", "6,8,10", "5,12,13", "9,12,15", "15,8,17", "12,16,20", "15,20,25", "7,24,25"]);
  await follow(page, "#triples a:text-is('3.1')");
  await follow(page, "[rel=next]");
  await page.reload();
  await settled(page);
  assert.deepEqual([await text(page, "#triple"), await page.title()], ["(7, 24, 25)", "(7, 24, 25): Pythagorean triples"]);
  await after(page, () => page.goBack());
  await after(page, () => page.goBack());
  assert.deepEqual(await columns(page, "x", "y", "z"), sides);
  assert.deepEqual([await page.inputValue("#sort"), await page.isChecked("#multiples")], ["z", true]);
});

test("an option takes effect at once, and lasts through examples and angles", async (t) => {
  const page = await open(t, browser, { q: "z <= 25" });
  await page.click("#options summary");
  await after(page, () => page.check("#multiples"));
  await after(page, () => page.selectOption("#sort", "area"));
  assert.equal(await text(page, "#extent"), "8 triples");
  await page.click("#examples summary");
  await follow(page, "[name=example][value='angle 30']");
  await search(page, "z <= 17");
  assert.equal(new URL(page.url()).hash, "#q=z+%3C%3D+17&sort=area&multiples=1");
  assert.deepEqual(await columns(page, "area"), ["6", "24", "30", "54", "60"]);
});

test("the keyboard alone reaches a triple and moves its multiplier", async (t) => {
  const page = await open(t, browser);
  await page.keyboard.type("hypotenuse 5");
  await after(page, () => page.keyboard.press("Enter"));
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.evaluate((it) => document.activeElement.matches(it), selector)); presses++) {
      assert.ok(presses < 40, selector);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo("#triples tbody a");
  await after(page, () => page.keyboard.press("Enter"));
  await tabTo("#k");
  for (let presses = 0; presses < 3; presses++) {
    await page.keyboard.press("ArrowRight");
  }
  await page.waitForSelector("#gnomon img[alt$='(12, 16, 20)']");
  await page.reload();
  await page.waitForSelector("#gnomon img[alt$='(12, 16, 20)']");
  assert.equal(await text(page, "#triple"), "(3, 4, 5)");
});

test("long work shows that it runs, and can be cancelled", async (t) => {
  const page = await open(t, browser, { q: "3 4 5" });
  for (const cancel of [() => page.click("#dismiss"), () => page.keyboard.press("Escape")]) {
    await visit(page, SLOW);
    await page.waitForSelector("#status:has-text('counting') progress");
    await after(page, cancel);
    assert.match(await text(page, "#answer"), /^Cancelled/);
    assert.deepEqual([await page.isVisible("#status"), await page.inputValue("#q")], [false, SLOW.q]);
    await search(page, "5 12 13");
    assert.equal(await text(page, "#triple"), "(5, 12, 13)");
  }
});

test("a new question ends the work on the last", async (t) => {
  const page = await open(t, browser, { q: "3 4 5" });
  const [worker] = page.workers();
  await visit(page, SLOW);
  await page.waitForSelector("#status:has-text('counting')");
  await Promise.all([worker.waitForEvent("close"), search(page, "8 15 17")]);
  assert.deepEqual([await text(page, "#triple"), await page.isVisible("#status")], ["(15, 8, 17)", false]);
});

test("a panic gives a message, and a page that still works", async (t) => {
  const page = await open(t, browser, { q: "3 4 5" });
  // The next worker has no clock, and Rust panics when it asks the time.
  await page.evaluate(() => {
    const script = ["Object.defineProperty(self, 'performance', { value: undefined });", document.getElementById("worker").textContent];
    const Usual = Worker;
    globalThis.Worker = function () {
      globalThis.Worker = Usual;
      return new Usual(URL.createObjectURL(new Blob(script)));
    };
  });
  await visit(page, SLOW);
  await page.waitForSelector("#status:has-text('counting')");
  await ask(page, { q: "z <= 100" });
  assert.match(await text(page, "#failure"), /a fault in plimpton.*panicked/s);
  await search(page, "z <= 100");
  assert.equal(await text(page, "#extent"), "16 triples");
});

test("running out of memory gives a message, and a page that still works", async (t) => {
  const small = await launch("--js-flags=--wasm-max-mem-pages=400");
  const page = await open(t, small, { q: "z <= 10^7", sample: 1_000_000, sort: "area" });
  t.after(() => small.close());
  assert.match(await text(page, "#failure"), /ran out of memory/);
  await ask(page, { q: "z <= 100" });
  assert.equal(await text(page, "#extent"), "16 triples");
});

test("what a user types stays text", async (t) => {
  const typed = `"'></textarea></script><b id=mine onclick=x>{{ 7*7 }}</b>`;
  const page = await open(t, browser);
  const names = ["sort", "upto", "sample", "seed", "start", "show", "view", "figure", "k", "problems", "find", typed];
  for (const asked of [{ q: "z <= 50", sample: 3 }, { q: "3 4 5" }, { show: "worksheet" }]) {
    for (const name of ["q", ...names]) {
      await ask(page, { ...asked, [name]: `${typed} 3 4 5` });
      assert.equal(await page.locator("#mine").count(), 0, name);
    }
  }
  await search(page, `z < ${typed}`);
  assert.ok((await text(page, "#mistake")).includes(typed.slice(0, 30)));
  assert.equal(await page.inputValue("#q"), `z < ${typed}`);
});

test("every kind of page fits a phone, and names its controls and pictures", async (t) => {
  const page = await open(t, browser, { q: "3 4 5" }, PHONE);
  for (const query of KINDS_OF_PAGE) {
    await ask(page, query);
    const faults = await page.evaluate(async () => {
      document.querySelectorAll("#form details, #answer details").forEach((drawer) => (drawer.open = true));
      await Promise.all([...document.images].map((image) => image.decode()));
      const all = (selector) => [...document.querySelectorAll(selector)];
      return [
        ...all("body *:not(svg *)").filter((it) => it.getBoundingClientRect().right > innerWidth),
        ...all("input:not([type=hidden]), select").filter((it) => it.labels.length === 0 && !it.ariaLabel),
        ...all("img, svg").filter((it) => !it.alt && !it.ariaLabel),
      ].map((it) => it.outerHTML.slice(0, 100));
    });
    assert.deepEqual(faults, [], JSON.stringify(query));
  }
});

test("twelve problems print on one page and their key on another, with no controls", async (t) => {
  const page = await open(t, browser, { q: "hypotenuse up to 100" });
  await follow(page, "a:text-is('Make a worksheet')");
  assert.equal(await page.locator("#problems svg").count(), 12);
  for (const format of ["A4", "Letter"]) {
    const pdf = await page.pdf({ format });
    assert.equal(pdf.toString("latin1").match(/\/Type \/Page\b/g).length, 2, format);
  }
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.locator("input:visible, button:visible, a:visible").count(), 0);
});
