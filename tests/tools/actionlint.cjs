// Lints the named workflow files with actionlint's WebAssembly build.
const assert = require("node:assert/strict");
const fs = require("node:fs");

require("actionlint").createLinter().then((lint) => {
  const paths = process.argv.slice(2);
  assert.notEqual(lint("on: nonsense\njobs: {}", "broken.yml").length, 0, "the linter finds nothing in a broken file");
  assert.deepEqual(paths.flatMap((path) => lint(fs.readFileSync(path, "utf8"), path)), []);
  console.log(`${paths.length} files pass`);
});
