// Checks in Chromium. Each command prints "passed", or throws.
//   audit FOLDER BASE PATH...        axe-core, overflow and keyboard, light and dark, desktop and phone
//   search FOLDER BASE WORD PATH     a search for WORD leads to PATH
//   reload URL FILE                  the page reloads when FILE changes
const assert = require("node:assert/strict");
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const axe = require("axe-core");
const { chromium } = require("playwright-core");

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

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

const commands = {
  async audit(page, folder, base, ...paths) {
    const site = await serve(folder, base);
    for (const [colorScheme, width] of [["light", 1200], ["dark", 340]]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      for (const where of paths) {
        const context = `${where}, ${colorScheme}`;
        assert.ok((await page.goto(site + where)).ok(), context);
        await page.evaluate(axe.source);
        const { violations } = await page.evaluate(() => axe.run());
        assert.deepEqual(violations.map((found) => `${found.id}: ${found.nodes[0].html}`), [], context);
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${context} scrolls sideways`);
        if (await page.locator(".skip").count()) {
          await page.keyboard.press("Tab");
          assert.ok((await page.locator(".skip:focus").boundingBox()).y >= 0, `${context} hides the skip link`);
        }
      }
    }
  },

  async search(page, folder, base, word, target) {
    const site = await serve(folder, base);
    await page.goto(`${site}/`);
    await page.getByLabel("Search", { exact: true }).fill(word);
    await page.locator(".pagefind-ui__result-link").first().click();
    await page.waitForURL(site + target);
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
    const page = await browser.newPage();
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
