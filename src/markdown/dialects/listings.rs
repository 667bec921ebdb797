//! Code between a pair of tags, such as `{% highlight js %}` and `{% endhighlight %}`, as a fenced block.

use std::collections::VecDeque;
use std::ops::Range;

use super::lines;
use super::tags::{self, Form, TemplateTag};
use super::text::{Edit, Text};

pub fn fence(text: &Text<'_>, is_commented: &dyn Fn(usize) -> bool) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    if !text.has("highlight") && !text.has("mermaid") {
        return edits;
    }
    let source = text.as_str();
    let mut never_closed = Vec::new();
    for opening in tags::in_reach(text) {
        let is_free = edits
            .last()
            .is_none_or(|last| last.range.end <= opening.range.start);
        let Some(end_name) =
            end_name(&opening).filter(|name| is_free && !never_closed.contains(name))
        else {
            continue;
        };
        if is_commented(opening.range.start) {
            continue;
        }
        match tags::from(source, opening.range.end).find(|tag| tag.is(opening.form, end_name)) {
            Some(closing) => edits.extend(as_code(source, &opening, &closing)),
            None => never_closed.push(end_name),
        }
    }
    edits
}

fn end_name(opening: &TemplateTag<'_>) -> Option<&'static str> {
    match (opening.form, opening.name) {
        (Form::Hugo, "highlight") => Some("/highlight"),
        (Form::Hugo, "mermaid") => Some("/mermaid"),
        (Form::Statement, "highlight") => Some("endhighlight"),
        (Form::Statement, "mermaid") => Some("endmermaid"),
        (Form::Statement, "mermaid()") => Some("end"),
        _ => None,
    }
}

fn as_code(source: &str, opening: &TemplateTag<'_>, closing: &TemplateTag<'_>) -> Vec<Edit> {
    // Jekyll would run what is in the code, so its authors wrap that in `raw`.
    let inner = tags::from(source, opening.range.end)
        .take_while(|tag| tag.range.end <= closing.range.start);
    let mut raw_marks: VecDeque<Range<usize>> = inner
        .filter(|tag| opening.form == Form::Statement && tag.is_raw_mark())
        .map(|tag| tag.range)
        .collect();
    let (mut start, mut end) = (opening.range.clone(), closing.range.clone());
    let is_blank = |between: Range<usize>| source[between].trim().is_empty();
    if raw_marks
        .front()
        .is_some_and(|mark| is_blank(start.end..mark.start))
    {
        start.end = raw_marks.pop_front().map_or(start.end, |mark| mark.end);
    }
    if raw_marks
        .back()
        .is_some_and(|mark| is_blank(mark.end..end.start))
    {
        end.start = raw_marks.pop_back().map_or(end.start, |mark| mark.start);
    }
    let code = source.get(start.end..end.start).unwrap_or("");
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (before, after) = if code.contains('\n') {
        let fence = "`".repeat(longest_run.max(2) + 1);
        (
            on_own_line(source, &start, &format!("{fence}{}", language(opening))),
            on_own_line(source, &end, &fence),
        )
    } else {
        let ticks = "`".repeat(longest_run + 1);
        (format!("{ticks} "), format!(" {ticks}"))
    };
    let mut edits = vec![Edit::new(start, before)];
    edits.extend(raw_marks.into_iter().map(|mark| Edit::new(mark, "")));
    edits.push(Edit::new(end, after));
    edits
}

/// `text` with the line breaks that it needs to stand alone in the place of `tag`.
fn on_own_line(source: &str, tag: &Range<usize>, text: &str) -> String {
    let before = if lines::margin_before(source, tag.start).is_some() {
        ""
    } else {
        "\n"
    };
    let after = if lines::blank_until_next(source, tag.end).is_some() {
        ""
    } else {
        "\n"
    };
    format!("{before}{text}{after}")
}

fn language<'t>(opening: &TemplateTag<'t>) -> &'t str {
    if opening.name.starts_with("mermaid") {
        return "mermaid";
    }
    opening
        .arguments
        .split_whitespace()
        .next()
        .unwrap_or("")
        .trim_matches(['"', '`'])
}
