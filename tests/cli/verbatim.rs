//! Whatever is put in code or in a script comes out unchanged, whichever dialects are around it.

use crate::harness::{Site, between};

const SEED: u64 = 7;
const PAGES: usize = 600;

/// What each pass looks for.
const MARKS: [&str; 44] = [
    "%%",
    "{% comment %}",
    "{% endcomment %}",
    "{/*",
    "*/}",
    "{{< x >}}",
    "{{% /x %}}",
    "{% raw %}",
    "{% endraw %}",
    "{% highlight js %}",
    "{% endhighlight %}",
    "{{< ref \"a\" >}}",
    "!!! note",
    "??? tip \"T\"",
    "=== \"Tab\"",
    ":::note",
    ":::",
    "> [!note] T",
    "[!TIP]",
    "import A from './a.js';",
    "export const a = 1",
    "$",
    "$$",
    "$x$",
    "\\",
    "[[a]]",
    "![[a]]",
    "[^1]",
    "[^1]: n",
    " ^id1",
    "https://a.org/_b_",
    "**注：**正",
    "<h1>",
    "<img src=\"no.png\">",
    "&amp;",
    "# ",
    "---",
    "- ",
    "\u{fdd0}",
    "{#id}",
    "|",
    "    ",
    " ",
    "word",
];

/// Whole uses of the dialects, to stand before and after the code.
const PROSE: [&str; 8] = [
    "Text %%gone%% and $a^2$.",
    "{% comment %}\ngone\n{% endcomment %}",
    ":::tip\nIn\n:::",
    "!!! tip\n    In",
    "It costs $5, or 5%% more.",
    "$$\nx\n=\ny\n$$",
    "import B from './b.js';",
    "**注意：**正文 https://b.org/_c",
];

/// What opens a container, what each of its lines starts with, and what closes it.
const CONTAINERS: [[&str; 3]; 6] = [
    ["", "", ""],
    ["> [!note] T\n", "> ", ""],
    ["!!! note\n\n", "    ", ""],
    [":::note\n", "", ":::\n"],
    ["- Item\n\n", "  ", ""],
    ["> Quote\n>\n", "> ", ""],
];

struct Case {
    markdown: String,
    expected: String,
}

fn case(random: &mut fastrand::Rng) -> Case {
    let mut line = || {
        (0..random.usize(0..4))
            .map(|_| MARKS[random.usize(..MARKS.len())])
            .collect::<String>()
            .trim_end()
            .to_owned()
    };
    let lines: Vec<String> = (0..6).map(|_| line()).collect();
    let (block, span) = (
        format!("START\n{}\nEND", lines.join("\n")),
        format!("START{}END", lines.concat()),
    );
    let escaped = |text: &str| {
        text.replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
    };
    let (code, expected) = match random.usize(..7) {
        0 => (format!("```\n{block}\n```"), escaped(&block)),
        1 => (format!("~~~text\n{block}\n~~~"), escaped(&block)),
        2 => (
            format!("Code:\n\n    {}", block.replace('\n', "\n    ")),
            escaped(&block),
        ),
        3 => (format!("A `{span}` b"), escaped(&span)),
        4 => (format!("<script>\n{block}\n</script>"), block),
        5 => (
            format!("<div>\n<script type=\"module\">\n{block}\n</script>\n</div>"),
            block,
        ),
        _ => (format!("A <script>{span}</script> b"), span),
    };
    let [opening, margin, closing] = CONTAINERS[random.usize(..CONTAINERS.len())];
    let contained: String = code
        .lines()
        .map(|line| format!("{margin}{line}\n"))
        .collect();
    let [before, after] = [(); 2].map(|()| PROSE[random.usize(..PROSE.len())]);
    Case {
        markdown: format!(
            "---\ntitle: T\n---\n{before}\n\n{opening}{contained}{closing}\n{after}\n\nLast %%gone%%\n"
        ),
        expected,
    }
}

#[test]
fn code_blocks_code_spans_and_scripts_come_out_unchanged() {
    let mut random = fastrand::Rng::with_seed(SEED);
    let cases: Vec<Case> = (0..PAGES).map(|_| case(&mut random)).collect();
    let name = |index: usize| {
        format!(
            "content/p{index}.{}",
            if index.is_multiple_of(2) { "md" } else { "mdx" }
        )
    };
    let site = Site::new().config("highlight = false");
    cases
        .iter()
        .enumerate()
        .for_each(|(index, case)| _ = site.write(&name(index), &case.markdown));
    let warnings = site.run(&["-v"]).succeeds().stderr;
    for (index, Case { markdown, expected }) in cases.iter().enumerate() {
        let html = site
            .article(&format!("/p{index}/"))
            .replace("&quot;", "\"")
            .replace("&#39;", "'");
        assert_eq!(
            format!("{}END", between(&html, "START", "END")),
            *expected,
            "in:\n{markdown}"
        );
        assert!(
            html.contains("<p>Last</p>") && !html.contains("gone"),
            "{markdown}\ngave:\n{html}"
        );
    }
    assert_eq!(warnings, "");
}
