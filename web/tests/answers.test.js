// The file's answers are those of the native build. In WebAssembly a usize has only 32 bits.
import assert from "node:assert/strict";
import { after as atTheEnd, test } from "node:test";

import { ask, columns, download, launch, native, open, text } from "./browser.js";

const browser = await launch();
atTheEnd(() => browser.close());

/** Knuth's linear congruential generator, which gives a number below a bound. */
function generator(seed) {
  let state = seed;
  return (bound) => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 33n) % bound;
  };
}

function* searches(count) {
  const below = generator(322n);
  const pick = (items) => items[below(items.length)];
  const near = (...bits) => (1n << BigInt(pick(bits))) + BigInt(below(2000) - 1000);
  const kinds = [
    (n = near(20, 31, 32, 33, 63, 64, 65, 80)) => ({ q: `${pick(["z", "x", "y", "perimeter", "inradius"])} between ${n} and ${n + 60n}` }),
    () => ({ q: `${pick(["hypotenuse", "leg", "side", "perimeter"])} ${near(12, 32, 64, 70) * 60n}` }),
    () => ({ q: `${pick(["z", "perimeter", "x", "N"])} <= ${near(24, 32, 34)}`, start: below(1 << 20), reverse: pick(["", 1]) }),
    () => ({ q: `z <= ${near(36, 40)}`, sort: "z", start: near(32) }),
    () => ({ q: `z <= ${near(16, 32, 37)}`, sample: 1 + below(4), seed: near(10, 32, 63) }),
    () => ({ q: `l = 1 and t <= ${near(33, 65)}`, sample: 5, seed: near(32) }),
    () => ({ q: `t = 2 and l = 3 and k <= ${near(33, 65)}`, multiples: 1, start: near(32) }),
    () => ({ q: `angle ${below(44) + 1}.${below(1000)} with z <= ${near(12, 32, 40)}` }),
    (degrees = 1 + below(43)) => ({ q: `angle between ${degrees} and ${degrees}.01 and z < ${near(24, 33)}`, sort: pick(["z", "angle"]) }),
    () => ({ q: `b - a = ${pick([1, 7, 17, 23, 119])} and c < ${near(40, 70, 100)}`, sort: "z" }),
    (n = near(32, 64)) => ({ q: `is_prime(z) and digit_sum(x) % 3 = 1 and z between ${n} and ${n + 3000n}`, sort: pick(["", "area", "x*y % 1009"]) }),
    () => ({ q: `area <= ${near(32, 48)} and x < y`, multiples: pick(["", 1]), sort: "area", start: below(5000) }),
  ];
  for (let index = 0; index < count; index++) {
    yield kinds[index % kinds.length]();
  }
}

test("seeded searches give the rows and the counts of the command that the page names", async (t) => {
  const page = await open(t, browser);
  let rowsSeen = 0;
  for (const query of searches(Number(process.env.PLIMPTON_QUESTIONS ?? 96))) {
    await ask(page, { ...query, show: "count" });
    const about = `${new URLSearchParams(query)}`;
    assert.equal(await page.locator("#mistake, #failure, #incomplete").count(), 0, `${about}\n${await text(page, "#answer")}`);
    const command = await text(page, "#command");
    const part = query.sample ? "" : `--offset ${query.start ?? 0} --limit 50`;
    const rows = native(`${command} ${part} --fields address,x,y,z,area --format csv --no-header`).split("\n").slice(0, -1);
    assert.deepEqual(await columns(page, "N.n", "x", "y", "z", "area"), rows, about);
    if (rows.length > 0) {
      const total = (await text(page, "#extent")).replaceAll(",", "").match(/\d+/g).at(-1);
      assert.equal(total, native(`${command} --count`).trim(), about);
    }
    rowsSeen += rows.length;
  }
  assert.ok(rowsSeen > 1000);
});

test("counts past 2^32 are those that are published", async (t) => {
  // OEIS A101931, the primitive triples with a hypotenuse below 10^n.
  const page = await open(t, browser, { q: "z <= 10^12", show: "count" });
  assert.equal(await text(page, "#extent"), "Triples 1 to 50 of 159,154,943,063");
});

test("a triple's page has the working and the figures of the commands", async (t) => {
  const page = await open(t, browser);
  for (const q of ["4961 6480 8161", "45 60 75", "4294967297.2", "ordinal 2^32+5", "euclid 2^64+1, 2^33", "euclid 10^40+1, 2", "path B^60"]) {
    await ask(page, { q });
    assert.equal(await page.textContent("#working pre"), native(`plimpton explain "${q}"`), q);
    assert.equal((await download(page, "#triangle a")).text, native(`plimpton draw "${q}" --figure triangle`), q);
  }
});

test("the download has every row, with the columns of the screen", async (t) => {
  const page = await open(t, browser, { q: "z <= 10^5 and angle > 3", multiples: 1, sort: "z", start: 50 });
  const headings = await page.locator("#triples thead th").allInnerTexts();
  const fields = headings.join().replace("N.n", "address");
  assert.equal(fields, "address,k,x,y,z,angle,perimeter,area");
  const expected = native(`${await text(page, "#command")} --fields ${fields} --format csv`);
  assert.deepEqual(await download(page, "#download"), { name: "triples.csv", text: expected });
});

test("the download of an endless answer states its limit before, after and in its name", async (t) => {
  const page = await open(t, browser, { q: "z > 0" });
  assert.equal(await text(page, "#download"), "Download the first 10,000 as CSV");
  const file = await download(page, "#download");
  assert.deepEqual([file.name, file.text.split("\n").length], ["triples-incomplete-10000-rows.csv", 10_002]);
  assert.match(await text(page, "#status"), /only 10,000 triples/);
});

test("a plot is that of the command", async (t) => {
  const page = await open(t, browser, { q: "z <= 5000", show: "plot" });
  assert.deepEqual(await download(page, "#plot a"), { name: "plot-legs.svg", text: native(await text(page, "#command")) });
});

test("a seed gives the same worksheet as in the shell", async (t) => {
  const page = await open(t, browser);
  for (const [query, flags] of [
    [{ q: "c <= 100", seed: 1 }, "--seed 1"],
    [{ q: "sides up to 60", multiples: 1, find: "leg", problems: 20, seed: 7 }, "--multiples --find leg --problems 20 --seed 7"],
    [{ q: "c < 10^11", problems: 5, seed: 2n ** 64n - 1n }, "--problems 5 --seed 2^64-1"],
  ]) {
    await ask(page, { ...query, show: "worksheet" });
    assert.equal((await download(page, "#download")).text, native(`plimpton worksheet "${query.q}" ${flags}`));
  }
});
