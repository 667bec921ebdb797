// The search box. "/" or Ctrl-K goes to it, the arrow keys move through the results, and Escape closes them.

/** @typedef {{ url: string, title: string, anchor?: object, locations: number[] }} Heading */
/** @typedef {{ url: string, excerpt: string, meta: Record<string, string>, sub_results: Heading[] }} Page */
/** @typedef {{ id: string, data(): Promise<Page> }} Result */
/** @typedef {{ search(query: string, options?: object): Promise<{ results: Result[] }>, destroy(): Promise<void> }} Pagefind */

(() => {
  const RESULTS_AT_A_TIME = 8;
  const HEADINGS_OF_A_RESULT = 2;
  const PAUSE_IN_MILLISECONDS = 120;

  const form = /** @type {HTMLFormElement} */ (document.getElementById("Search"));
  const input = /** @type {HTMLInputElement} */ (form.querySelector("input"));
  const panel = /** @type {HTMLElement} */ (form.querySelector(".search-panel"));
  const status = /** @type {HTMLElement} */ (panel.querySelector("[role=status]"));
  const list = /** @type {HTMLElement} */ (panel.querySelector("ol"));
  const moreButton = /** @type {HTMLElement} */ (panel.querySelector("button"));
  const { base = "/", results: found = "", nothing = "", failed = "" } = form.dataset;

  /** @type {Promise<Pagefind> | undefined} */
  let library;
  /** @type {Result[]} */
  let unshown = [];
  let timer = 0;
  // Each search has a number, so that a slow one cannot replace the results of a later one.
  let latestSearch = 0;

  /** @returns {Promise<Pagefind>} */
  async function load() {
    const pagefind = await import(`${base}pagefind/pagefind.js`);
    await pagefind.options({ baseUrl: base, excerptLength: 24 });
    await pagefind.init();
    return pagefind;
  }

  /** A deploy may have replaced the index since it was loaded, so a search that fails gets a second try.
   * @returns {Promise<void>} */
  async function search(mayRetry = true) {
    clearTimeout(timer);
    const number = ++latestSearch;
    const query = input.value.trim();
    if (!query) {
      list.replaceChildren();
      panel.hidden = true;
      return;
    }
    try {
      library ??= load();
      const results = await find(await library, query);
      const count = results.length;
      const pages = await takePages(results);
      if (number !== latestSearch) return;
      const exact = pages.filter((page) => page.meta.title?.toLowerCase() === query.toLowerCase());
      show(count ? found.replace("{count}", String(count)) : nothing, [...new Set([...exact, ...pages])], results);
    } catch {
      await library?.then((pagefind) => pagefind.destroy()).catch(() => {});
      library = undefined;
      if (number !== latestSearch) return;
      if (mayRetry) return search(false);
      show(failed, [], []);
    }
  }

  /** A category has few words, so it would rank below its own pages unless it is asked for by name.
   * @param {Pagefind} pagefind @param {string} query */
  async function find(pagefind, query) {
    const all = await pagefind.search(query);
    const named = await pagefind.search(query, { filters: { category: query.toLowerCase() } });
    const first = new Set(named.results.map((result) => result.id));
    return [...named.results, ...all.results.filter((result) => !first.has(result.id))];
  }

  /** @param {Result[]} results */
  function takePages(results) {
    return Promise.all(results.splice(0, RESULTS_AT_A_TIME).map((result) => result.data()));
  }

  /** @param {string} message @param {Page[]} pages @param {Result[]} rest */
  function show(message, pages, rest) {
    unshown = rest;
    panel.hidden = !form.contains(document.activeElement);
    panel.scrollTop = 0;
    status.textContent = message;
    list.replaceChildren(...pages.map(resultItem));
    moreButton.hidden = !unshown.length;
  }

  /** @param {string} name @param {object} properties @param {...(Node | string)} children */
  function element(name, properties, ...children) {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  }

  /** @param {Page} page */
  function resultItem(page) {
    const title = page.meta.title ?? page.url;
    const link = element("a", { href: page.url }, element("b", {}, title));
    if (page.meta.section) link.append(" ", element("small", {}, page.meta.section));
    link.append(" ", excerpt(page.excerpt, title));
    const item = element("li", {}, link);
    const headings = page.sub_results.filter((heading) => heading.anchor && heading.title !== title);
    headings.sort((one, other) => other.locations.length - one.locations.length);
    for (const heading of headings.slice(0, HEADINGS_OF_A_RESULT)) {
      item.append(element("a", { href: heading.url, className: "search-heading" }, heading.title));
    }
    return item;
  }

  /** Only the marks of an excerpt become elements, so that a page's text stays text.
   * @param {string} html @param {string} title */
  function excerpt(html, title) {
    const parts = html.split(/<\/?mark>/).map(withoutEntities);
    // A page's text starts with its title and a full stop, and the result shows the title already.
    let surplus = parts.join("").startsWith(title) ? title.length + 1 : 0;
    const span = element("span", {});
    for (const [index, part] of parts.entries()) {
      const text = part.slice(surplus);
      surplus = Math.max(0, surplus - part.length);
      span.append(index % 2 ? element("mark", {}, text) : text);
    }
    return span;
  }

  /** @param {string} html */
  function withoutEntities(html) {
    return element("span", { innerHTML: html.replaceAll("<", "&lt;") }).textContent ?? "";
  }

  input.addEventListener("focus", () => {
    library ??= load();
    library.catch(() => (library = undefined));
    if (input.value.trim() && panel.hidden) search();
  });

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => search(), PAUSE_IN_MILLISECONDS);
  });

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    await search();
    // On a phone, Enter is how the keyboard is put away to see the results.
    const first = list.querySelector("a");
    if (matchMedia("(pointer: coarse)").matches) first?.focus();
    else first?.click();
  });

  moreButton.addEventListener("click", async () => {
    const number = latestSearch;
    const items = (await takePages(unshown)).map(resultItem);
    if (number !== latestSearch) return;
    list.append(...items);
    items[0]?.querySelector("a")?.focus();
    moreButton.hidden = !unshown.length;
  });

  // A result may be a heading of this page, and then no new page takes the panel away.
  list.addEventListener("click", (event) => (panel.hidden = !(event.ctrlKey || event.metaKey)));

  form.addEventListener("keydown", (event) => {
    if (event.isComposing || panel.hidden) return;
    if (event.key === "Escape") {
      event.preventDefault();
      input.focus();
      panel.hidden = true;
    } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      const stops = [input, ...list.querySelectorAll("a"), moreButton];
      const current = stops.findIndex((stop) => stop === document.activeElement);
      stops[current + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    }
  });

  for (const type of ["focusin", "pointerdown"]) {
    document.addEventListener(type, (event) => {
      if (!event.composedPath().includes(form)) panel.hidden = true;
    });
  }

  document.addEventListener("keydown", (event) => {
    const isTyping = document.activeElement?.matches("input, textarea, select, [contenteditable]");
    const isShortcut = event.ctrlKey || event.metaKey ? event.key === "k" : event.key === "/" && !isTyping;
    if (isShortcut) {
      event.preventDefault();
      input.focus();
      input.select();
    }
  });
})();
