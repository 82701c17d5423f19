// Uses the pages in report/ as a reviewer would. .ci/pages makes them, and runs this.
"use strict";

const assert = require("node:assert/strict");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const address = (path) => new URL(path, pathToFileURL("report/")).href;
const texts = (page, selector) => page.locator(selector).allTextContents();
const focused = (page) => page.evaluate(() => document.activeElement.textContent);

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function estateSortsAndFiltersByKeyboard(page) {
  const names = () => texts(page, "tbody tr:not([hidden]) th");
  await page.goto(address("index.html"));
  assert.equal((await names()).length, 500);

  await page.getByRole("button", { name: "Coverage" }).focus();
  await press(page, "Enter");
  assert.equal((await names())[0], "basic/markup.bas");
  await press(page, "Enter");
  assert.equal((await names())[0], "basic/pay.bas");

  await page.getByLabel("Filter").focus();
  await page.keyboard.type("PAY micro");
  assert.deepEqual(await names(), ["basic/pay.bas"]);

  // The nine headings come first.
  await press(page, ...Array(10).fill("Tab"));
  assert.equal(await focused(page), "basic/pay.bas");
  await Promise.all([page.waitForURL(/pay-bas/), press(page, "Enter")]);
}

async function rowsLeadToTheirRustByKeyboard(page) {
  await page.goto(address("programs/basic-pay-bas.html"));
  await press(page, "n");
  assert.equal(await focused(page), 'not run200 PRINT "CHECK THE TIME CARD"');
  assert.match((await texts(page, "#rust .chosen")).join(), /^200 *print_line!\("CHECK THE TIME CARD"\)/);

  await press(page, "Enter", "ArrowDown", "Enter");
  assert.match(await focused(page), /210 GOTO 25/);
  assert.match(await page.locator("#b12 + .note").textContent(), /there is no line 25/);

  await page.locator("#r4").click();
  assert.deepEqual(await texts(page, "#basic .chosen code"), ["40 P=H*R"]);
  await page.reload();
  assert.match(await focused(page), /40 P=H\*R/);
}

async function textStaysText(page) {
  await page.goto(address("programs/basic-markup-bas.html"));
  assert.equal(await page.title(), "basic/markup.bas");
  assert.equal(await page.locator("img, main script").count(), 0);
  assert.match(await page.locator("#b1").textContent(), /<\/code><script>/);
}

async function bothSchemesFitWideAndNarrowWindows(page) {
  const grounds = new Set();
  for (const [colorScheme, width] of [["light", 1100], ["dark", 1100], ["light", 400]]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 620 });

    for (const [name, path] of [["estate", "index.html"], ["program", "programs/basic-pay-bas.html#b6"]]) {
      await page.goto(address(path));
      await page.screenshot({ path: `${name}-${colorScheme}-${width}.png` });
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is too wide`);
      grounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    }
  }
  assert.equal(grounds.size, 2);
}

async function main() {
  const browser = await chromium.launch({ executablePath: process.argv[2], args: ["--disable-gpu", "--disable-quic"] });
  try {
    for (const check of [estateSortsAndFiltersByKeyboard, rowsLeadToTheirRustByKeyboard, textStaysText, bothSchemesFitWideAndNarrowWindows]) {
      const page = await browser.newPage({ offline: true });
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => faults.push(message.text()));
      page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));

      await check(page);
      assert.deepEqual(faults, []);
      console.log(`ok ${check.name}`);
    }
  } finally {
    await browser.close();
  }
}

main();
