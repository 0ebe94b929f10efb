// For `cargo bench -- web`. It opens the file at the query that is given, and prints the seconds until
// its answer shows, and then what the answer says of its size. With "open" the time starts as the file
// is opened, and otherwise once it is ready. With "download" it lasts until the table's file is ready to save.
import { FILE, after, launch, settled } from "./browser.js";

const [what, query] = process.argv.slice(2);
const browser = await launch();
const page = await browser.newPage();
if (what !== "open") {
  await page.goto(`${FILE}#${what === "download" ? query : "q=3+4+5"}`);
  await settled(page);
}
const began = performance.now();
if (what === "open") {
  await page.goto(`${FILE}#${query}`);
  await settled(page);
} else if (what === "download") {
  await Promise.all([page.waitForEvent("download"), page.click("#download")]);
} else {
  await after(page, () => page.evaluate((hash) => (location.hash = hash), query));
}
console.log((performance.now() - began) / 1000);
console.log(await page.locator("#extent, #plot img").first().evaluate((it) => it.alt ?? it.textContent));
await browser.close();
