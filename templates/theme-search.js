// The search box. "/" or Ctrl-K goes to it, the arrow keys move through the results, and Escape closes them.
(() => {
  const RESULTS_AT_A_TIME = 8;
  const HEADINGS_OF_A_RESULT = 2;
  const PAUSE_IN_MILLISECONDS = 120;

  const form = document.getElementById("Search");
  const input = form.querySelector("input");
  const panel = form.querySelector(".search-panel");
  const status = panel.querySelector("[role=status]");
  const list = panel.querySelector("ol");
  const moreButton = panel.querySelector("button");

  let library;
  let timer;
  // Each search has a number, so that a slow one cannot replace the results of a later one.
  let latestSearch = 0;
  let unshown = [];

  async function load() {
    const pagefind = await import(`${form.dataset.base}pagefind/pagefind.js`);
    await pagefind.options({ baseUrl: form.dataset.base, excerptLength: 22 });
    await pagefind.init();
    return pagefind;
  }

  // A deploy may have replaced the index since it was loaded, so a search that fails gets a second try.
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
      const { results } = await (await (library ??= load())).search(query);
      const pages = await takePages(results);
      if (number !== latestSearch) return;
      const isExact = (page) => page.meta.title?.toLowerCase() === query.toLowerCase();
      pages.sort((one, other) => isExact(other) - isExact(one));
      const count = pages.length + results.length;
      show(count ? form.dataset.results.replace("{count}", count) : form.dataset.nothing, pages, results);
    } catch {
      await library?.then((pagefind) => pagefind.destroy()).catch(() => {});
      library = undefined;
      if (number !== latestSearch) return;
      if (mayRetry) return search(false);
      show(form.dataset.failed, [], []);
    }
  }

  function takePages(results) {
    return Promise.all(results.splice(0, RESULTS_AT_A_TIME).map((result) => result.data()));
  }

  function show(message, pages, rest) {
    unshown = rest;
    panel.hidden = !form.contains(document.activeElement);
    panel.scrollTop = 0;
    status.textContent = message;
    list.replaceChildren(...pages.map(resultItem));
    moreButton.hidden = !unshown.length;
  }

  function element(name, properties, ...children) {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  }

  function resultItem(page) {
    const title = page.meta.title ?? page.url;
    const link = element("a", { href: page.url }, element("b", {}, title));
    if (page.meta.section) link.append(" ", element("small", {}, page.meta.section));
    link.append(" ", excerpt(page.excerpt, title));
    const headings = page.sub_results.filter((part) => part.anchor && part.title !== title);
    headings.sort((one, other) => other.locations.length - one.locations.length);
    const headingLink = (part) => element("a", { href: part.url, className: "search-heading" }, part.title);
    return element("li", {}, link, ...headings.slice(0, HEADINGS_OF_A_RESULT).map(headingLink));
  }

  // Only the marks of an excerpt become elements, so that a page's text stays text.
  function excerpt(html, title) {
    const decode = (text) => element("textarea", { innerHTML: text.replaceAll("<", "&lt;") }).value;
    const parts = html.split(/<\/?mark>/).map(decode);
    // A page's text starts with its title, which the result shows already.
    let surplus = parts.join("").startsWith(title) ? title.length + 1 : 0;
    for (const [index, text] of parts.entries()) {
      parts[index] = text.slice(surplus);
      surplus = Math.max(0, surplus - text.length);
    }
    return element("span", {}, ...parts.map((text, index) => (index % 2 ? element("mark", {}, text) : text)));
  }

  input.addEventListener("focus", () => {
    (library ??= load()).catch(() => (library = undefined));
    if (input.value.trim() && panel.hidden) search();
  });

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_IN_MILLISECONDS);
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
    items[0]?.querySelector("a").focus();
    moreButton.hidden = !unshown.length;
  });

  // A result may be a heading of this page, which no new page would close the panel for.
  list.addEventListener("click", (event) => (panel.hidden = !(event.ctrlKey || event.metaKey)));

  form.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || panel.hidden) return;
    if (event.key === "Escape") {
      event.preventDefault();
      input.focus();
      panel.hidden = true;
    } else if (step) {
      event.preventDefault();
      const stops = [input, ...panel.querySelectorAll("a, button:not([hidden])")];
      stops[stops.indexOf(document.activeElement) + step]?.focus();
    }
  });

  for (const type of ["focusin", "pointerdown"]) {
    document.addEventListener(type, (event) => form.contains(event.target) || (panel.hidden = true));
  }

  document.addEventListener("keydown", (event) => {
    const isTyping = event.target.closest?.("input, textarea, select, [contenteditable]");
    const hasModifier = event.ctrlKey || event.metaKey;
    if (hasModifier ? event.key === "k" : event.key === "/" && !isTyping) {
      event.preventDefault();
      input.focus();
      input.select();
    }
  });
})();
