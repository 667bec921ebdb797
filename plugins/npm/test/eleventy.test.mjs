import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { MENU, config, manualWithMenu } from "./support/eleventy.mjs";
import { between, count, hrefs } from "./support/html.mjs";
import { ALL_PAGES, HOSTILE_HTML, POPULAR, manual, markdown, pagesOf, stats } from "./support/manual.mjs";
import { Folder, linkedSite, tool } from "./support/site.mjs";

const ELEVENTY = tool("eleventy");
const STATS = { stats: "views.csv" };
const POPULAR_URL = `/${POPULAR}/`;
const AS_JSON = "{{ collections.all | eleventyNavigation | menuJson | safe }}";
const JSON_FILTER = `config.addFilter("menuJson", (entries) => {
  return JSON.stringify(entries, (key, value) => (key === "data" ? undefined : value));
});`;

function eleventySite(files, layout = MENU) {
  return linkedSite({ "_includes/base.njk": layout, "views.csv": stats(POPULAR_URL), ...files });
}

function build(site, options, more) {
  return site.write({ "eleventy.config.mjs": config(options, more) }).run(ELEVENTY);
}

function shortcutsIn(html, heading = "Most visited") {
  return hrefs(between(html, heading, "</ul>"));
}

/** Adds the plugins to a case's own CommonJS config, and gives its layout the menu. */
function buildCase(name, options, layout, { files, env } = {}) {
  const site = linkedSite().copyCase(name);
  site.write({
    ...files,
    "_includes/css-build-nav.njk": layout,
    "with-plugin.cjs": `module.exports = (config) => {
      require("./eleventy.config.js")(config);
      config.addPlugin(require("@11ty/eleventy-navigation"));
      config.addPlugin(require("css-build/eleventy"), ${JSON.stringify(options)});
      ${JSON_FILTER}
    };`,
  });
  return { site, ...site.run(ELEVENTY, ["--config=with-plugin.cjs"], env) };
}

test("shortcuts follow the home page, and all else stays", () => {
  const crumbs = `{{ collections.all | eleventyNavigationBreadcrumb("${POPULAR}") | eleventyNavigationToHtml | safe }}`;
  const keyed = `{{ collections.all | eleventyNavigation("setup") | eleventyNavigationToHtml | safe }}`;
  const site = eleventySite(manualWithMenu(), MENU + crumbs + keyed);
  build(site);
  const before = site.read("_site/index.html");

  const { stderr } = build(site, STATS);
  const group = `<li><a>Most visited</a><ul><li><a href="${POPULAR_URL}">${HOSTILE_HTML}</a></li></ul></li>\n`;
  assert.equal(site.read("_site/index.html"), before.replace("Home</a></li>\n", `$&${group}`));
  assert.match(stderr, /^\[css-build\] /);
  assert.doesNotMatch(stderr, /warning/);
  assert.ok(site.has("nav.lock"));
});

test("with no stats the site is the same, even one that paginates its collections", () => {
  const tagPages = markdown({ pagination: { data: "collections", size: 1, alias: "tag" }, permalink: "/{{ tag }}/" });
  const site = eleventySite({ ...manualWithMenu(), "tags.md": tagPages, "de.md": markdown({ lang: "de" }) });
  build(site);
  const before = site.readAll("_site");
  build(site, {});
  assert.deepEqual(site.readAll("_site"), before);
});

test("a tree lifts the popular page, and keeps every link and the owner's keys", () => {
  const site = eleventySite(manualWithMenu(), AS_JSON);
  build(site, { ...STATS, layout: "tree" }, JSON_FILTER);
  const top = JSON.parse(site.read("_site/index.html"));
  const all = top.flatMap(function below(entry) {
    return [entry, ...entry.children.flatMap(below)];
  });
  assert.equal(top.find((entry) => entry.url === POPULAR_URL).key, POPULAR);
  assert.equal(all.find((entry) => entry.key === "setup").icon, "setup.svg");
  for (const url of [...ALL_PAGES.map((page) => `/${page}/`), "https://example.org/forum"]) {
    assert.equal(all.filter((entry) => entry.url === url).length, 1, url);
  }
});

test("under a tree, a key gives that entry's new children", () => {
  const keyed = `{{ collections.all | eleventyNavigation("reference") | eleventyNavigationToHtml | safe }}`;
  const site = eleventySite(manualWithMenu(), keyed);
  build(site, { ...STATS, layout: "tree" });
  const staying = pagesOf("reference").filter((page) => page !== POPULAR);
  assert.deepEqual(hrefs(site.read("_site/index.html")), staying.map((page) => `/${page}/`));
});

test("a page's title is escaped once, by the plugin's filter or by a template's loop", () => {
  const loop = "{% for entry in collections.all | eleventyNavigation %}<b>{{ entry.title }}</b>{% endfor %}";
  const site = eleventySite({ ...manual(), "index.md": "Home" }, MENU + loop);
  build(site, STATS);
  const html = site.read("_site/index.html");
  assert.ok(html.includes(`${HOSTILE_HTML}</a>`), html);
  assert.ok(html.includes(`${HOSTILE_HTML}</b>`), html);
  assert.doesNotMatch(html, /<script/);
});

test("a filter that marks the current entry does not affect other pages", () => {
  const site = eleventySite(manualWithMenu(), MENU.replace("eleventyNavigation |", "$& mark(page.url) |"));
  const mark = `config.addFilter("mark", function mark(entries, url) {
    for (const entry of entries) {
      if (entry.url === url) entry.title = "HERE";
      mark(entry.children, url);
    }
    return entries;
  });`;
  build(site, STATS, mark);
  for (const page of pagesOf("usage")) assert.equal(count(site.read(`_site/${page}/index.html`), "HERE"), 1);
});

test("views match below the path prefix, which links get once", () => {
  const site = eleventySite({ ...manualWithMenu(), "views.csv": stats(`/manual${POPULAR_URL}`) });
  const more = `config.addPlugin(config.resolvePlugin("@11ty/eleventy/html-base-plugin"));
    return { pathPrefix: "/manual/" };`;
  build(site, STATS, more);
  assert.deepEqual(shortcutsIn(site.read("_site/index.html")), [`/manual${POPULAR_URL}`]);
});

test("each language has its own shortcuts, and a collection only those of its pages", () => {
  const menuOf = (tag) => `---\nlayout: false\n---\n${MENU.replace("all", tag)}`;
  const site = eleventySite({
    ...manualWithMenu(),
    ...manualWithMenu("de/"),
    "de/de.json": { lang: "de", tags: "german" },
    "setup/setup.json": { tags: "setup" },
    "views.csv": stats(POPULAR_URL, "/de/recipes/six/"),
    "german.liquid": menuOf("german").replace(" | safe", ""),
    "only-setup.njk": menuOf("setup"),
  });
  build(site, STATS);
  assert.deepEqual(shortcutsIn(site.read("_site/index.html")), [POPULAR_URL]);
  const inGerman = site.read("_site/de/index.html");
  assert.deepEqual(shortcutsIn(inGerman, "Meistbesucht"), ["/de/recipes/six/"]);
  assert.doesNotMatch(inGerman, /Most visited/);
  assert.deepEqual(shortcutsIn(site.read("_site/german/index.html"), "Meistbesucht"), ["/de/recipes/six/"]);
  const setupUrls = ["setup", ...pagesOf("setup")].map((page) => `/${page}/`);
  assert.deepEqual(hrefs(site.read("_site/only-setup/index.html")), setupUrls);
});

test("a menu made from the folders can have shortcuts too", () => {
  const site = eleventySite({ ...manual(), "index.md": "Home" });
  build(site, { ...STATS, layout: "shortcuts" });
  const html = site.read("_site/index.html");
  assert.deepEqual(shortcutsIn(html), [POPULAR_URL]);
  assert.equal(count(html, `href="${POPULAR_URL}"`), 2);
});

test("pages made from data are listed, and those outside the collections only have views", () => {
  const site = eleventySite({
    "index.md": markdown({ title: "Home" }),
    "_data/nav.json": [{ text: "Not a control" }],
    "_data/fruits.json": ["apple", "pear"],
    "fruit.njk": markdown({
      pagination: { data: "fruits", size: 1, alias: "fruit", addAllPagesToCollections: true },
      permalink: "/fruit/{{ fruit }}/",
      // So that a paginated page comes first in the collection.
      date: "2001-01-01",
      eleventyComputed: { title: "Fresh {{ fruit }}" },
    }),
    "secret.md": markdown({ title: "Secret", eleventyExcludeFromCollections: true }),
    "hidden.md": markdown({ title: "Hidden", nav: "hidden" }),
    "feed.njk": markdown({ title: "Feed", permalink: "/feed.xml" }),
    "views.csv": stats("/secret/", "/fruit/pear/"),
  });
  const { stderr } = build(site, { ...STATS, strict: true });
  const html = site.read("_site/index.html");
  assert.deepEqual(hrefs(html).filter((href) => href !== "/").sort(), ["/fruit/apple/", "/fruit/pear/"]);
  assert.match(html, /Fresh apple/);
  assert.match(stderr, /100%/);
});

test("the case eleventy-data-files", () => {
  const { site, stderr } = buildCase("eleventy-data-files", { stats: "v.csv" }, AS_JSON);
  const top = JSON.parse(site.read("_site/index.html"));
  assert.equal(top.find((entry) => entry.url === "/about/").title, "About");
  const belowA = top.find((entry) => entry.url === "/a/").children;
  assert.deepEqual(belowA.map(({ title, url }) => [title, url]), [["Short", "/n/"]]);
  assert.match(site.read("_site/index.html"), /"\/blog\/p\/"/);
  assert.match(stderr, /100%/);
});

test("the case eleventy-slow-liquid: one run of css-build serves 200 pages", () => {
  const pages = Array.from({ length: 200 }, (_, number) => `part-${number % 10}/page-${number}`);
  const files = { "_includes/base.liquid": MENU.replace(" | safe", "") };
  for (const page of pages) files[`${page}.md`] = markdown({ title: page, layout: "base.liquid" });
  const counter = new Folder().write({
    "css-build": `#!/bin/sh\necho run >> "$0.log"\nexec "${process.env.CSS_BUILD_BINARY}" "$@"\n`,
  });
  fs.chmodSync(counter.path("css-build"), 0o755);

  const env = { CSS_BUILD_BINARY: counter.path("css-build") };
  const { site } = buildCase("eleventy-slow-liquid", {}, "", { files, env });
  assert.equal(counter.read("css-build.log"), "run\n");
  const urls = pages.map((page) => `/${page}/`).sort();
  for (const page of pages) assert.deepEqual(hrefs(site.read(`_site/${page}/index.html`)).sort(), urls);
});

test("the case eleventy-includes-call", () => {
  const { site } = buildCase("eleventy-includes-call", {}, MENU);
  assert.ok(hrefs(site.read("_site/index.html")).includes("/a/"));
  assert.ok(!site.has("youtube.com"));
});

test("a preview writes no lock, shows its summary once, and sees new pages", () => {
  const site = eleventySite({
    ...manual(),
    "eleventy.config.mjs": config(STATS),
    "preview.mjs": `
      import fs from "node:fs";
      import Eleventy from "@11ty/eleventy";
      const build = () => new Eleventy(undefined, undefined, { runMode: "serve" }).write();
      await build();
      console.error("AGAIN");
      await build();
      console.error("CHANGED");
      fs.writeFileSync("new.md", "New");
      await build();`,
  });
  const [first, again, changed] = site.run(process.execPath, ["preview.mjs"]).stderr.split(/AGAIN|CHANGED/);
  assert.deepEqual([first, again, changed].map((text) => text.includes("[css-build]")), [true, false, true]);
  assert.equal(count(site.read("_site/new/index.html"), 'href="/new/"'), 1);
  assert.ok(!site.has("nav.lock"));
});

test("it says so when no template draws the menu", () => {
  const { stderr } = build(eleventySite(manual(), "No menu"), {});
  assert.match(stderr, /warning: no template draws/);
});

test("it says what to add when the navigation plugin is missing", () => {
  const withoutNavigation = config({}).replace("config.addPlugin(navigation);", "");
  const { status, output } = eleventySite({ "eleventy.config.mjs": withoutNavigation }).tryRun(ELEVENTY);
  assert.equal(status, 1);
  assert.match(output, /npm install @11ty\/eleventy-navigation/);
  assert.doesNotMatch(output, /^.* at .*:\d+/m);
});

test("the binary's error fails the build, with no stack", () => {
  const site = eleventySite({ ...manual(), "eleventy.config.mjs": config({ stats: "missing.csv" }) });
  const { status, output } = site.tryRun(ELEVENTY);
  assert.equal(status, 1);
  assert.match(output, /css-build: .*missing\.csv/);
  assert.doesNotMatch(output, /^.* at .*:\d+/m);
});
