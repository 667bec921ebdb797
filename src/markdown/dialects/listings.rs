//! Code between a pair of tags, such as `{% highlight js %}` and `{% endhighlight %}`, as a fenced block.

use super::lines;
use super::tags::{self, Form, TemplateTag};
use super::text::{Edit, Text};

pub fn fence(text: &Text<'_>) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    if !text.has("highlight") && !text.has("mermaid") {
        return edits;
    }
    let source = text.as_str();
    let mut never_closed = Vec::new();
    for opening in tags::in_reach(text) {
        let is_free = edits.last().is_none_or(|last| last.range.end <= opening.range.start);
        let Some(end_name) = end_name(&opening).filter(|name| is_free && !never_closed.contains(name)) else {
            continue;
        };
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
    let code = &source[opening.range.end..closing.range.start];
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (start, end) = if code.contains('\n') {
        let fence = "`".repeat(longest_run.max(2) + 1);
        let own_line = |is_alone: bool| if is_alone { "" } else { "\n" };
        let line = |tag: &TemplateTag<'_>, info: &str| {
            let before = own_line(lines::margin_before(source, tag.range.start).is_some());
            let after = own_line(lines::blank_until_next(source, tag.range.end).is_some());
            format!("{before}{fence}{info}{after}")
        };
        (line(opening, language(opening)), line(closing, ""))
    } else {
        let ticks = "`".repeat(longest_run + 1);
        (format!("{ticks} "), format!(" {ticks}"))
    };
    // Jekyll would run what is in the code, so its authors wrap that in `raw`.
    let inner = tags::from(source, opening.range.end).take_while(|tag| tag.range.end <= closing.range.start);
    let raw_marks = inner.filter(|tag| opening.form == Form::Statement && tag.is_raw_mark());
    let mut edits = vec![Edit::new(opening.range.clone(), start)];
    edits.extend(raw_marks.map(|tag| Edit::new(tag.range, "")));
    edits.push(Edit::new(closing.range.clone(), end));
    edits
}

fn language<'t>(opening: &TemplateTag<'t>) -> &'t str {
    if opening.name.starts_with("mermaid") {
        return "mermaid";
    }
    opening.arguments.split_whitespace().next().unwrap_or("").trim_matches(['"', '`'])
}
