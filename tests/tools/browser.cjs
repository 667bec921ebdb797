// Checks in Chromium. Each command prints "passed", or throws.
//   audit FOLDER BASE PATH...            axe-core, overflow and keyboard, light and dark, desktop and phone
//   search FOLDER BASE WORD PATH [HOME]  with the keyboard alone, the first result for WORD leads to PATH
//   tabs FOLDER PATH FIRST SECOND        with no scripts, the keyboard turns from the tab with FIRST to that with SECOND
//   sibling FOLDER PATH TITLE PATH       on a phone with no scripts, the sidebar unfolds and leads to TITLE
//   fits FOLDER COUNT                    the home page's COUNT links are on one laptop screen
//   reload URL FILE                      the page reloads when FILE changes
const assert = require("node:assert/strict");
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const axe = require("axe-core");
const { chromium } = require("playwright-core");

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml" };

/** Serves `folder` under the path `base` on loopback, and returns the address of that path.
 * @param {string} folder @param {string} base @returns {Promise<string>} */
async function serve(folder, base) {
  const server = http.createServer((request, response) => {
    const wanted = decodeURIComponent(new URL(request.url, "http://localhost").pathname);
    const file = path.join(folder, wanted.slice(base.length), wanted.endsWith("/") ? "index.html" : "");
    const isThere = wanted.startsWith(base) && fs.existsSync(file);
    response.writeHead(isThere ? 200 : 404, { "content-type": TYPES[path.extname(file)] ?? "application/octet-stream" });
    response.end(isThere ? fs.readFileSync(file) : "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve).unref());
  return `http://127.0.0.1:${server.address().port}${base}`;
}

/** @param {import("playwright-core").Page} page @param {string} context */
async function checkAccessibility(page, context) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => axe.run());
  assert.deepEqual(violations.map((found) => `${found.id}: ${found.nodes[0].html}`), [], context);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${context} scrolls sideways`);
}

const commands = {
  async audit(page, folder, base, ...paths) {
    const site = await serve(folder, base);
    for (const [colorScheme, width] of [["light", 1280], ["dark", 340]]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      for (const where of paths) {
        const context = `${where}, ${colorScheme}`;
        assert.ok((await page.goto(site + where)).ok(), context);
        await checkAccessibility(page, context);
        if (await page.locator(".skip").count()) {
          await page.keyboard.press("Tab");
          assert.ok((await page.locator(".skip:focus").boundingBox()).y >= 0, `${context} hides the skip link`);
        }
        // The rules cannot see into a folded sidebar.
        if (await page.locator(".site-sidebar").count()) {
          await page.locator(".site-sidebar details").evaluate((details) => (details.open = true));
          await checkAccessibility(page, `${context}, unfolded`);
        }
      }
    }
  },

  async search(page, folder, base, word, target, home = "/") {
    const site = await serve(folder, base);
    await page.goto(site + home);
    const tabStops = 3 + (await page.locator(".site-languages").count());
    for (let stop = 0; stop < tabStops; stop++) await page.keyboard.press("Tab");
    await page.keyboard.type(word, { delay: 20 });
    await page.locator(".search-panel mark, .search-panel b").first().waitFor();
    await page.keyboard.press("Escape");
    assert.ok(await page.locator(".search-panel").isHidden());
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("/");
    await page.locator(".search-panel a").first().waitFor();
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      await checkAccessibility(page, `the results, ${colorScheme}`);
    }
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await page.waitForURL(site + target);
  },

  async sibling(page, folder, start, title, target) {
    const site = await serve(folder, "");
    await page.goto(site + start);
    const link = page.getByRole("navigation", { name: "Menu" }).getByText(title);
    assert.ok(await link.isHidden(), "the sidebar is folded");
    await page.getByText("Menu", { exact: true }).tap();
    await link.tap();
    await page.waitForURL(site + target);
    assert.equal(await page.locator("[aria-current=page]").textContent(), title);
  },

  async tabs(page, folder, where, first, second) {
    await page.goto((await serve(folder, "")) + where);
    const labels = page.locator(".tab-group summary");
    assert.equal((await labels.first().boundingBox()).y, (await labels.last().boundingBox()).y, "the labels are in a row");
    const shown = () => Promise.all([first, second].map((text) => page.getByText(text).isVisible()));
    assert.deepEqual(await shown(), [true, false]);
    await labels.first().press("Tab");
    await page.keyboard.press("Enter");
    assert.deepEqual(await shown(), [false, true]);
  },

  async fits(page, folder, count) {
    await page.setViewportSize({ width: 1280, height: 720 });
    await page.goto(`${await serve(folder, "")}/`);
    const items = page.locator("[data-children] li");
    const bottoms = await items.evaluateAll((all) => all.map((item) => item.getBoundingClientRect().bottom));
    assert.equal(bottoms.filter((bottom) => bottom <= 720).length, Number(count), String(bottoms));
  },

  async reload(page, url, file) {
    await page.goto(url);
    fs.writeFileSync(file, "Words after the edit");
    await page.getByText("Words after the edit").waitFor();
  },
};

async function main([command, ...parameters]) {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const browser = await chromium.launch({ executablePath: onPath.find(fs.existsSync) });
  try {
    const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true, javaScriptEnabled: false };
    const page = await browser.newPage(["sibling", "tabs"].includes(command) ? phone : {});
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("response", (reply) => reply.ok() || reply.url().endsWith("favicon.ico") || faults.push(reply.url()));
    await page.route((url) => url.hostname !== "127.0.0.1", (route) => {
      faults.push(route.request().url());
      return route.abort();
    });
    await commands[command](page, ...parameters);
    assert.deepEqual(faults, [], "errors, missing files, or requests to other hosts");
    console.log("passed");
  } finally {
    await browser.close();
  }
}

main(process.argv.slice(2));
