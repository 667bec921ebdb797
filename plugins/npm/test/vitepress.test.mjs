import assert from "node:assert/strict";
import { test } from "node:test";
import { createServer, resolveConfig } from "vitepress";
import { between, count, hrefs } from "./support/html.mjs";
import { ALL_PAGES, HOSTILE_HTML, POPULAR, manual, markdown, stats } from "./support/manual.mjs";
import { linkedSite, tool, withStderr } from "./support/site.mjs";
import { config, sidebar } from "./support/vitepress.mjs";

const VITEPRESS = tool("vitepress");
const STATS = { stats: "views.csv" };
const HOME = { "index.md": markdown({ title: "Home" }) };

function vitepressSite(files = {}) {
  return linkedSite({ ...HOME, ...manual(), "views.csv": stats(`/${POPULAR}.html`), ...files });
}

/** The site's data after the plugin's hook, which is far quicker to get than a build. */
async function siteData(site, settings, options) {
  site.write({ ".vitepress/config.mjs": config(settings, options) });
  const vitepress = await resolveConfig(site.root, "build", "production");
  await withStderr(() => vitepress.vite.plugins[0]?.configResolved({ command: "build", vitepress }));
  return vitepress.site;
}

function flatten(items) {
  return items.flatMap((item) => [item, ...flatten(item.items ?? [])]);
}

function shortcutsIn(group) {
  return group.items.flatMap((item) => hrefs(item.text));
}

test("a build has the shortcuts, and previous and next as they were", () => {
  const site = vitepressSite({ "views.csv": stats(`/manual/${POPULAR}.html`) });
  site.write({ ".vitepress/config.mts": config({ base: "/manual/", themeConfig: { sidebar: sidebar() } }, STATS) });
  const { stderr } = site.run(VITEPRESS, ["build"]);

  const page = (name) => site.read(`.vitepress/dist/${name}.html`);
  const menu = between(page(POPULAR), 'id="VPSidebarNav"', "</nav>");
  const inOrder = ["", `${POPULAR}.html`, ...ALL_PAGES.map((name) => `${name}.html`)].map((url) => `/manual/${url}`);
  assert.deepEqual(hrefs(menu), [...inOrder, "https://example.org/forum"]);
  assert.equal(count(menu, HOSTILE_HTML), 2);
  const pager = (name) => hrefs(between(page(name), 'class="prev-next"', "</nav>"));
  assert.deepEqual(pager(POPULAR), ["/manual/reference/four.html", "/manual/reference/six.html"]);
  assert.deepEqual(pager("index"), ["/manual/setup/one.html"]);

  const lines = stderr.split("\n").filter((line) => line.startsWith("[css-build]"));
  assert.ok(lines.length > 0);
  assert.deepEqual(lines, [...new Set(lines)]);
  assert.ok(site.has("nav.lock"));
});

test("with no stats the site's data is the same", async () => {
  const settings = {
    themeConfig: { sidebar: { "/": { base: "/", items: sidebar("") }, "/blog/": [] } },
    locales: { root: { label: "English" }, de: { label: "Deutsch", lang: "de" } },
  };
  const files = manual("de/");
  const without = await siteData(vitepressSite(files), settings);
  assert.equal(JSON.stringify(await siteData(vitepressSite(files), settings, {})), JSON.stringify(without));
});

test("a tree lifts the popular page out of its base, and keeps the owner's keys", async () => {
  // A manual that fits on one page would not keep all its chapters.
  const older = ALL_PAGES.map((page) => ({ text: `old ${page}`, link: `/v1/${page}` }));
  const settings = { themeConfig: { sidebar: [...sidebar(), { text: "Version 1", items: older }] } };
  const site = vitepressSite(manual("v1/"));
  const top = (await siteData(site, settings, { ...STATS, layout: "tree" })).themeConfig.sidebar;
  const lifted = top.find((item) => item.link === `/${POPULAR}`);
  assert.equal(lifted.docFooterText, `To ${POPULAR}`);
  assert.ok(lifted.text.endsWith(HOSTILE_HTML));
  assert.ok(flatten(top).some((item) => item.text === "<em>setup</em>" && item.collapsed));
  assert.ok(flatten(top).every((item) => !item.base));
  const links = flatten(top).flatMap((item) => item.link ?? []);
  const pages = ALL_PAGES.flatMap((page) => [`/${page}`, `/v1/${page}`]);
  assert.deepEqual(links.sort(), ["/", ...pages, "https://example.org/forum"].sort());
});

test("sidebars by path and by locale each get their own shortcuts", async () => {
  const site = vitepressSite({
    ...manual("v1/"),
    ...manual("de/"),
    "v1/index.md": "# Old",
    "de/index.md": "# Start",
    "views.csv": stats(`/${POPULAR}`, "/v1/usage/six", "/de/recipes/six"),
  });
  const settings = {
    cleanUrls: true,
    themeConfig: { sidebar: { "/": sidebar().slice(1), "/v1/": { base: "/v1/", items: sidebar("/v1/").slice(1) } } },
    locales: { root: { label: "English" }, de: { label: "De", lang: "de", themeConfig: { sidebar: sidebar("/de/") } } },
  };
  const { themeConfig, locales } = await siteData(site, settings, STATS);
  assert.deepEqual(shortcutsIn(themeConfig.sidebar["/"][0]), [`/${POPULAR}`]);
  assert.deepEqual(shortcutsIn(themeConfig.sidebar["/v1/"].items[0]), ["/v1/usage/six"]);
  assert.equal(themeConfig.sidebar["/v1/"].base, "/v1/");
  assert.deepEqual(shortcutsIn(locales.de.themeConfig.sidebar[1]), ["/de/recipes/six"]);
  assert.deepEqual(locales.de.themeConfig.sidebar.toSpliced(1, 1), sidebar("/de/"));
});

test("a site with no sidebar gets one for each locale, with rewritten URLs and escaped titles", async () => {
  const site = linkedSite({
    ...manual("src/en/"),
    "src/en/index.md": "# Home",
    "src/de/über uns.md": "# Über uns",
    "src/de/hilfe.md": "# Hilfe",
    "views.csv": stats(`/${POPULAR}.html`),
  });
  const settings = {
    srcDir: "src",
    rewrites: { "en/:rest*": ":rest*" },
    locales: { root: { label: "English" }, de: { label: "Deutsch", lang: "de" } },
  };
  const { locales } = await siteData(site, settings, STATS);
  const english = locales.root.themeConfig.sidebar;
  assert.ok(english.find((item) => item.link === `/${POPULAR}.html`).text.endsWith(HOSTILE_HTML));
  assert.equal(flatten(english).filter((item) => item.link?.endsWith(".html")).length, ALL_PAGES.length);
  const german = flatten(locales.de.themeConfig.sidebar).filter((item) => item.link);
  assert.deepEqual(german.map(({ text, link }) => [text, link]).sort(), [
    ["Hilfe", "/de/hilfe.html"],
    ["Über uns", "/de/%C3%BCber%20uns.html"],
  ]);
});

test("a sidebar made from the folders can have shortcuts too", async () => {
  const { themeConfig } = await siteData(vitepressSite(), {}, { ...STATS, layout: "shortcuts" });
  const [home, group, ...folders] = themeConfig.sidebar;
  assert.equal(home.link, "/");
  assert.deepEqual(shortcutsIn(group), [`/${POPULAR}.html`]);
  assert.equal(flatten(folders).filter((item) => item.link).length, ALL_PAGES.length);
});

test("the dev server has the shortcuts, and writes no lock", async () => {
  const site = vitepressSite({ ".vitepress/config.mjs": config({ themeConfig: { sidebar: sidebar() } }, STATS) });
  const { value: server } = await withStderr(() => createServer(site.root, { middlewareMode: true, hmr: false }));
  try {
    assert.match((await server.transformRequest("/@siteData")).code, /Most visited/);
    assert.ok(!site.has("nav.lock"));
  } finally {
    await server.close();
  }
});

test("the binary's error fails the build, with no stack", () => {
  const site = vitepressSite({ ".vitepress/config.mjs": config({}, { no_such_key: 1 }) });
  const { status, output } = site.tryRun(VITEPRESS, ["build"]);
  assert.equal(status, 1);
  assert.match(output, /css-build: .*no_such_key/);
  assert.doesNotMatch(output, /^\s+at .*:\d+/m);
});
