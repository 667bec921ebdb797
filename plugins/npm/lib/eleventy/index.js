// The Eleventy plugin. It changes what the filters of the official navigation plugin give.
"use strict";

const { CssBuildError } = require("../error.js");
const { showOnce } = require("../navigate.js");
const { askForMenus } = require("./ask.js");
const { escapePlainTitles } = require("./entries.js");
const { Menus } = require("./menus.js");

/** @import { Options } from "../protocol" */
/** @import { Collections, Data, EleventyConfig, FindEntries, Template } from "./api" */

/** These print a title as it is. A template that loops over the entries does its own escaping. */
const PRINTING_FILTERS = ["eleventyNavigationToHtml", "eleventyNavigationToMarkdown"];

const NO_NAVIGATION_PLUGIN =
  "Eleventy's navigation plugin draws the menu, and is missing. Run `npm install @11ty/eleventy-navigation`, " +
  "import it in your config, and pass it to `eleventyConfig.addPlugin`.";

const NEVER_DRAWN =
  "warning: no template draws the top of the navigation. " +
  "Add `{{ collections.all | eleventyNavigation | eleventyNavigationToHtml | safe }}` to a layout.";

/**
 * By each build's `collections.all`, since a paginated page has only a proxy of `collections` itself.
 * The filter keeps no state, as Eleventy may reuse a layout compiled with an older one.
 * @type {WeakMap<Template[], Menus>}
 */
const menusByBuild = new WeakMap();

/**
 * @param {EleventyConfig} eleventyConfig
 * @param {Options} [options]
 */
function cssBuild(eleventyConfig, options = {}) {
  // `addPlugin` would run it at once, but the navigation plugin may be later in the queue.
  const cssBuildFilters = () => install(eleventyConfig, options);
  eleventyConfig.plugins.push({ plugin: cssBuildFilters, options: {}, pluginNamespace: "" });
}

/**
 * @param {EleventyConfig} eleventyConfig
 * @param {Options} options
 */
function install(eleventyConfig, options) {
  const findOwnEntries = /** @type {FindEntries} */ (eleventyConfig.getFilter("eleventyNavigation"));
  if (!findOwnEntries) throw new CssBuildError(NO_NAVIGATION_PLUGIN);

  let preview = false;
  /** @type {Collections} */
  let collections = {};

  eleventyConfig.on("eleventy.before", ({ runMode }) => {
    preview = runMode !== "build";
  });
  // This reaches the collections without adding one, which a site that paginates them would make a page of.
  eleventyConfig.addPreprocessor("css-build", "*", (data) => {
    collections = data.collections;
  });
  // By now all data is computed, and nothing is rendered.
  eleventyConfig.on("eleventy.contentMap", ({ urlToInputPath }) => {
    const site = {
      templates: collections.all ?? [],
      urls: Object.keys(urlToInputPath),
      input: eleventyConfig.directories.input,
      pathPrefix: eleventyConfig.pathPrefix,
    };
    menusByBuild.set(site.templates, new Menus(askForMenus(site, findOwnEntries, options, preview), findOwnEntries));
  });
  eleventyConfig.on("eleventy.after", ({ incremental }) => {
    if (!incremental && !menusByBuild.get(collections.all ?? [])?.wasDrawn) showOnce("never drawn", [NEVER_DRAWN]);
  });

  /** @type {(this: Partial<Data> | undefined, ...args: Parameters<FindEntries>) => ReturnType<FindEntries>} */
  function findEntries(templates = [], key = "") {
    const menus = menusByBuild.get(templates[0]?.data?.collections?.all ?? []);
    // Computed data and custom collections call it before there is an answer.
    if (!menus) return findOwnEntries(templates, key);
    return menus.entries(templates, key, this?.page?.url);
  }
  eleventyConfig.addFilter("eleventyNavigation", findEntries);

  for (const name of PRINTING_FILTERS) {
    const print = eleventyConfig.getFilter(name);
    if (print) eleventyConfig.addFilter(name, (entries, style) => print(escapePlainTitles(entries), style));
  }
}

module.exports = cssBuild;
