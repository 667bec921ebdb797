//! Dropping MDX's `import` and `export` statements.

use super::code::Fences;

/// `body` with each statement's lines blank, or `None` if it has none. Docusaurus reads `.md` as
/// MDX too, so there an unmistakable `import … from '…'` goes as well.
pub fn drop_statements(body: &str, is_mdx: bool) -> Option<String> {
    if !is_mdx && memchr::memmem::find(body.as_bytes(), b"import ").is_none() {
        return None;
    }
    let mut out = String::with_capacity(body.len());
    let mut fences = Fences::default();
    let (mut follows_gap, mut is_changed) = (true, false);
    // Inside a statement: how many brackets are open.
    let mut open: Option<isize> = None;
    for line in body.split_inclusive('\n') {
        let is_blank = line.trim().is_empty();
        if open.is_none() && !fences.holds(line) && follows_gap && starts_statement(line.trim_end(), is_mdx) {
            open = Some(0);
        }
        match open {
            Some(depth) => {
                let depth = depth + line.matches(['{', '(', '[']).count() as isize
                    - line.matches(['}', ')', ']']).count() as isize;
                open = (depth > 0 || line.trim_end().ends_with(['=', ',']) || line.trim_end().ends_with("=>"))
                    .then_some(depth);
                (follows_gap, is_changed) = (true, true);
                out.push('\n');
            }
            None => {
                follows_gap = is_blank;
                out.push_str(line);
            }
        }
    }
    // A statement that never ends was not one, and must not swallow the page.
    (is_changed && open.is_none()).then_some(out)
}

fn starts_statement(line: &str, is_mdx: bool) -> bool {
    if let Some(rest) = line.strip_prefix("import ") {
        let is_whole = rest.trim_end_matches(';').ends_with(['\'', '"']);
        return (is_whole && (rest.contains(" from '") || rest.contains(" from \"")))
            || (is_mdx && (is_whole || rest.contains('{')));
    }
    let exported = ["const ", "let ", "var ", "function", "default ", "class ", "async ", "{", "* "];
    is_mdx && line.strip_prefix("export ").is_some_and(|rest| exported.iter().any(|start| rest.starts_with(start)))
}
