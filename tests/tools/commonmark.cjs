// `write` makes a page of each CommonMark example. `compare` checks the built pages against the
// specification, after undoing the changes that docs/content.md lists.
const fs = require("node:fs");
const { tests } = require("commonmark-spec");

/** The examples that our additions change: with `[[…]]`, which is a wiki link, and with a bare URL. */
const WIKI_LINKS = [548, 559, 590];
const BARE_URLS = [602, 608, 611];
const EXTENDED = new Set([...WIKI_LINKS, ...BARE_URLS]);

/** @param {string} text @returns {string} */
const withTabs = (text) => text.replaceAll("→", "\t");

/** Drops what our passes add, and the differences that no browser shows.
 * @param {string} html @returns {string} */
function plain(html) {
  return html
    .replace(/<a class="anchor"[^>]*><\/a>/g, "")
    .replace(/(<h\d) id="[^"]*"/g, "$1")
    .replaceAll('<pre tabindex="0">', "<pre>")
    .replaceAll("&quot;", '"')
    .replaceAll("&#x27;", "'")
    .replace(/\n+(?=<)|(?<=>)\n+/g, "")
    .trim();
}

/** Headings from the first `<h1>` on go down one level.
 * @param {string} html @returns {string} */
function demoted(html) {
  const start = html.indexOf("<h1>");
  const lower = (rest) => rest.replace(/(<\/?h)([1-5])>/g, (_, tag, level) => `${tag}${Number(level) + 1}>`);
  return start < 0 ? html : html.slice(0, start) + lower(html.slice(start));
}

if (process.argv[2] === "write") {
  fs.mkdirSync("content/examples", { recursive: true });
  for (const { number, markdown } of tests) {
    fs.writeFileSync(`content/examples/${number}.md`, `---\ntitle: Example\n---\n${withTabs(markdown)}`);
  }
} else {
  const built = (number) => fs.readFileSync(`public/examples/${number}/index.html`, "utf8").slice("<main>".length, -"</main>".length);
  const differing = tests.filter(({ number, html }) => EXTENDED.has(number) === (plain(built(number)) === plain(demoted(withTabs(html)))));
  for (const { number, markdown, html } of differing) console.log({ number, markdown, html, built: built(number) });
  console.log(`${tests.length} examples: ${differing.length} differ from what is expected, and ${EXTENDED.size} are changed by additions`);
}
