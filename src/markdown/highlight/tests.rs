use super::Highlighter;
use crate::text::escape::markup;

/// A sample for each lexer, in which `‹k fn›` is `fn` with the class whose mark is `k`.
const SAMPLES: [(&str, &str); 16] = [
    (
        "rust",
        "‹k fn› ‹f f›<‹k 'a›>(v: &‹n Vec›<‹k u8›>) { ‹f g!›(‹s r#\"a\"b\"#›, ‹s '\"'›, v.0, ‹c 1›..‹c MAX›) } ‹# /* a /* b */ c */›",
    ),
    (
        "ts",
        "‹k const› ‹f f› = (type: ‹n string›) ‹k =>› a / b.default / ‹f g›<‹n Big›>(‹s /[/]\"/g›, ‹s `a›${‹c 1›}‹s `›)",
    ),
    (
        "jsx",
        "‹k return› <‹n App› ‹n id›=‹s \"a\"›>it's {n < ‹c 2› && <‹k b›/>} if</‹n App›>; ‹k let› x ‹# // y›",
    ),
    (
        "python",
        "‹f @cache›\n‹k def› ‹f f›():\n  ‹# \"\"\"Doc.\"\"\"›\n  match = ‹k f›‹s \"a›{‹f g›(‹c None›)}‹s \"› ‹# # b›",
    ),
    (
        "c",
        "‹k #include› ‹s <a.h>›\n‹k int› class = ‹f f›(‹s \"a›‹c \\n›‹s \"›, ‹c 1.5f›);",
    ),
    (
        "c++",
        "‹k class› ‹n a› { ‹k auto› b = ‹s R\"x(\")x\"›; ‹k int› c = ‹c 1'000›; };",
    ),
    (
        "sh",
        "A=1 ‹f ls› a#b | ‹f wc› ‹s \"a ›$(‹f id› ‹s \"b\"›)‹s \"› \\\n  if ‹# # c›\n‹f cat› <<‹k EOF›\nit's\n‹k EOF\n›‹f cd›",
    ),
    (
        "bash",
        "‹k for› a ‹k in› b; ‹k do› ‹f echo› $# in 2>&1; ‹k done›",
    ),
    (
        "console",
        "‹n $› ‹f ls› \\\n -l\nit's here, isn't it\n‹n [me@box ~]#› ‹f id›\n",
    ),
    (
        "yaml",
        "‹k on›: [‹c 1›, a b]\n‹k url›: http://a#b, c ‹# # d›\n‹k x›:\n  - ‹k run›: ‹k |›\n      a: 'b\n    ‹k y›: ‹n &z› ‹c true›",
    ),
    (
        "toml",
        "[[‹n a.b›]]\n‹k c› = [\n  [‹c -1›, ‹s 'd\\'›],\n] ‹# # e›\n‹k f› = { ‹k g› = ‹c 2024-01-02› }",
    ),
    (
        "json",
        "{‹s \"a\"›: [‹c -1e3›, ‹c null›, ‹s \"//\"›]} ‹# // b›",
    ),
    (
        "html",
        "<‹k a› ‹n href›=‹s \"{{ f \"b\" }}\"› ‹n c›=‹s d›>1 < 2 ‹c &amp;›</‹k a›>‹# <!-- <e> -->›<‹k script›>‹k let› g</‹k script›>",
    ),
    (
        "scss",
        "‹k a›‹n :hover› { ‹n top›: ‹c -1.5›‹k em›; ‹k &›‹n .b› { ‹n c›: ‹f url›(//d;e) ‹c #fff› } } ‹# // f›",
    ),
    (
        "diff",
        "--- a\n+++ a\n‹n @@ -1 +1 @@\n›‹d --- b\n›‹s +c\n› d\n",
    ),
    (
        "md",
        "‹k ---\na›: ‹c 1›\n‹k ---\n# ›‹n B›\n`<c>` ‹n [d]›‹s (e)›\n```‹c sh›\n‹# # f›\n```\n",
    ),
];

const CLASSES: [(&str, &str); 7] = [
    ("#", "comment"),
    ("s", "string"),
    ("c", "constant"),
    ("k", "keyword"),
    ("f", "function"),
    ("n", "name"),
    ("d", "deleted"),
];

fn without_marks(sample: &str) -> String {
    CLASSES
        .iter()
        .fold(sample.replace('›', ""), |code, (mark, _)| {
            code.replace(&format!("‹{mark} "), "")
        })
}

fn with_marks(html: &str) -> String {
    CLASSES
        .iter()
        .fold(html.replace("</span>", "›"), |marked, (mark, class)| {
            marked.replace(
                &format!("<span class=\"hl-{class}\">"),
                &format!("‹{mark} "),
            )
        })
}

/// Returns the highlighter, which shows whether the sample needed the grammars.
fn assert_coloured(language: &str, sample: &str) -> Highlighter {
    let highlighter = Highlighter::default();
    let html = highlighter
        .highlight(&without_marks(sample), language)
        .unwrap();
    assert_eq!(with_marks(&html), markup(sample), "{language}");
    highlighter
}

#[test]
fn each_lexer_colours_its_sample_without_the_grammars() {
    for (language, sample) in SAMPLES {
        let highlighter = assert_coloured(language, sample);
        assert!(highlighter.0.get().is_none());
    }
}

/// Otherwise each later quote would search the rest again.
#[test]
fn a_string_that_is_never_closed_takes_the_rest_and_a_regular_expression_only_its_line() {
    assert_coloured("sh", "‹f a› ‹s \"b\nc›");
    assert_coloured("rust", "‹s \"a\nfn›");
    assert_coloured("yaml", "‹s \"a\nb: 1›");
    assert_coloured("js", "a = ‹s /›b\\\n‹k let› c");
}

#[test]
fn a_script_is_a_session_only_if_it_starts_with_a_prompt() {
    assert_coloured("sh", "‹# # a\n›‹n $› ‹f ls›\nb");
    assert_coloured("sh", "‹f cat› <<‹k E›\n$ ls\n‹k E\n›‹f ls›");
}

#[test]
fn a_mark_that_only_looks_like_an_opening_spoils_nothing_after_it() {
    for (language, sample) in [
        (
            "sh",
            "x=$((1 << n))\n‹f a› ‹s $'it›‹c \\'›‹s s'› ‹s \"${v:-\"it's\"}\"›\n‹f b›",
        ),
        ("sh", "‹k case› $1 ‹k in›\n  a|b) ‹f c› ;;\n‹k esac›"),
        ("console", "‹n (venv) %› ‹f a›\nit's\nisn't\n"),
        ("tsx", "a = <‹n B›<C> ‹n d› />; ‹k let› e"),
        ("js", "a++ / b! / c; ‹# // d›"),
        ("python", "‹k case› ‹c 1›: ‹k f›‹s \"›{n:#x}‹s \"›"),
        ("yaml", "‹k a›: of the\n  '90s\n‹k b›: ‹s 'c'›"),
    ] {
        assert_coloured(language, sample);
    }
}

#[test]
fn other_languages_go_to_the_grammars_or_stay_plain() {
    let highlighter = assert_coloured("golang", "‹k var› a = ‹s \"<\"› ‹# // b\n›");
    assert_eq!(highlighter.highlight("a", "no-such-language"), None);
}

#[test]
fn any_text_comes_through_any_lexer_whole() {
    let mut random = fastrand::Rng::with_seed(1);
    let samples = SAMPLES.map(|(_, sample)| without_marks(sample));
    let mut characters: Vec<char> = samples.concat().chars().collect();
    for _ in 0..300 {
        let at = random.usize(..characters.len());
        characters.insert(
            at,
            random
                .choice("é字😀\u{a0}٣\r\t\\\"'".chars().collect::<Vec<_>>())
                .unwrap(),
        );
    }
    let highlighter = Highlighter::default();
    for _ in 0..3000 {
        let mut code = String::new();
        for _ in 0..random.usize(1..8) {
            code.extend(
                characters
                    .iter()
                    .skip(random.usize(..characters.len()))
                    .take(random.usize(1..24)),
            );
        }
        for (language, _) in SAMPLES {
            let html = highlighter.highlight(&code, language).unwrap();
            assert_eq!(
                without_marks(&with_marks(&html)),
                markup(&code),
                "{language}"
            );
        }
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let highlighter = Highlighter::default();
    let nested =
        |opener: &str, closer: &str, times: usize| opener.repeat(times) + &closer.repeat(times);
    for (language, code) in [
        ("js", nested("`${\n", "}`\n", 8000)),
        ("sh", nested("\"$(", ")\"", 199)),
    ] {
        assert!(
            highlighter.highlight(&code, language).is_some(),
            "{language}"
        );
    }
}
