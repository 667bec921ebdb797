//! Adding to a TOML list, so that its layout and its comments stay.

use toml_edit::{Array, Value};

const INDENT: &str = "\n  ";

/// Adds an item in the style of the list: on a line of its own, if the others are.
pub fn append(list: &mut Array, item: &str) {
    if list.to_string().trim().contains('\n') {
        append_line(list, item, None);
    } else {
        list.push(item);
    }
}

/// Adds an item on a line of its own. A comment on the line of the last item stays with that.
pub fn append_line(list: &mut Array, item: &str, comment: Option<&str>) {
    let mut after_last = list.trailing().as_str().unwrap_or("").to_owned();
    // With no final comma, the comment is part of the item, and would end up before its comma.
    if !list.trailing_comma()
        && let Some(last) = list.iter_mut().last()
    {
        after_last.insert_str(
            0,
            last.decor()
                .suffix()
                .and_then(|it| it.as_str())
                .unwrap_or(""),
        );
        last.decor_mut().set_suffix("");
    }
    let prefix = after_last.trim_end().to_owned() + INDENT;
    list.push_formatted(Value::from(item).decorated(prefix, ""));
    list.set_trailing_comma(true);
    list.set_trailing(comment.map_or("\n".to_owned(), |comment| format!(" # {comment}\n")));
}
