//! Text to elements. Everything goes in as text nodes, so no user's text can become markup.

use yew::prelude::*;

use super::instruments::Figure;
use crate::host::script::{KEYWORDS, TokenKind, tokens};
use crate::lesson::Work;
use crate::lesson::rich::Node;
use crate::mcu::asm::lexer::{comment_start, pieces};
use crate::mcu::{Family, is_compiled_file, is_keyword};
use crate::panel::GLYPH_SYMBOLS;

/// The rest of a longer line stays plain.
const MOST_TOKENS: usize = 200;

/// Code up to this long fits the narrowest column, and so is kept on one line.
const SHORT_CODE: usize = 24;

fn code(text: &str) -> Html {
    html!(
        <code class={(text.chars().count() <= SHORT_CODE).then_some("short")}>{ with_glyph_numbers(text) }</code>
    )
}

/// Some computers have no font with the circled numbers that stand for user glyphs, so the style sheet draws them.
fn with_glyph_numbers(text: &str) -> Html {
    let number = |character| GLYPH_SYMBOLS.iter().position(|&symbol| symbol == character);
    let piece = |piece: &str| match piece.char_indices().next_back().and_then(|(at, last)| Some((at, number(last)?))) {
        Some((at, number)) => html! {
            <>
                { &piece[..at] }
                <span class="glyph-number" data-number={number.to_string()}>
                    <span>{ &piece[at..] }</span>
                </span>
            </>
        },
        None => piece.into(),
    };
    text.split_inclusive(GLYPH_SYMBOLS).map(piece).collect()
}

/// A catalogue message, with what stands between backticks set as code.
pub fn with_code(text: &str) -> Html {
    text.split('`')
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { code(part) } else { Html::from(part) })
        .collect()
}

pub fn rich(nodes: &[Node]) -> Html {
    nodes.iter().map(node).collect()
}

/// For a place that takes no paragraphs, such as a button or a link.
pub fn inline(nodes: &[Node]) -> Html {
    let unwrapped = |block: &Node| match block {
        Node::Element(name, children) if name == "p" => rich(children),
        _ => node(block),
    };
    nodes.iter().map(unwrapped).collect()
}

fn node(node: &Node) -> Html {
    match node {
        Node::Text(text) => text.into(),
        Node::Code(text) => code(text),
        Node::Element(name, _) if name == "br" => html!(
            <br />
        ),
        Node::Element(name, children) => html!(
            <@{name.clone()}>{ rich(children) }</@>
        ),
        Node::Link(href, children) if href.starts_with('#') => html!(
            <a href={href.clone()}>{ rich(children) }</a>
        ),
        Node::Link(href, children) => {
            html!(
                <a href={href.clone()} target="_blank" rel="noopener noreferrer">{ rich(children) }</a>
            )
        }
        Node::Listing { script: true, text } => listing(text),
        Node::Listing { text, .. } => html!(
            <pre>{ text }</pre>
        ),
        Node::Figure(script) => html!(
            <Figure script={script.clone()} />
        ),
    }
}

pub fn listing(script: &str) -> Html {
    html!(
        <pre>
            for line in script.trim_end().lines() {
                { highlighted(line) }
                { "\n" }
            }
        </pre>
    )
}

/// One line of bus script, coloured.
pub fn highlighted(line: &str) -> Html {
    let mut done = 0;
    let mut parts: Vec<Html> = Vec::new();
    for (index, token) in tokens(line).take(MOST_TOKENS).enumerate() {
        let class = match token.kind {
            TokenKind::Word
                if index == 0 && KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(token.text)) =>
            {
                "keyword"
            }
            TokenKind::Quoted | TokenKind::Unclosed => "string",
            TokenKind::Comment => "comment",
            TokenKind::Word | TokenKind::Sign => continue,
        };
        parts.extend([
            line[done..token.start].into(),
            html!(
                <span {class}>{ token.text }</span>
            ),
        ]);
        done = token.start + token.text.len();
    }
    parts.into_iter().chain([line[done..].into()]).collect()
}

/// One of the files of `program`.
pub fn source_listing(program: &Work, source: &str) -> Html {
    let is_c = is_in_c(program.main_name(), program.program.as_deref().unwrap_or_default());
    html!(
        <pre>
            for line in source.trim_end().lines() {
                { highlighted_source(line, is_c) }
                { "\n" }
            }
        </pre>
    )
}

/// Whether the program that has this main file is in C or C++. Otherwise it is in assembly.
pub fn is_in_c(name: &str, text: &str) -> bool {
    is_compiled_file(name) || Family::compiling(name, text).is_some()
}

/// One line of a program, coloured.
pub fn highlighted_source(line: &str, is_c: bool) -> Html {
    if is_c { highlighted_c(line) } else { highlighted_assembly(line) }
}

/// Only texts, and comments that run to the end of the line, can be told from one line alone.
fn highlighted_c(line: &str) -> Html {
    let (mut done, mut parts) = (0, Vec::<Html>::new());
    for (start, piece) in pieces(line).take(MOST_TOKENS) {
        let (class, text) = match &line[start..] {
            rest if rest.starts_with("//") => ("comment", rest),
            rest if rest.starts_with('"') => ("string", piece),
            _ => continue,
        };
        parts.extend([
            line[done..start].into(),
            html!(
                <span {class}>{ text }</span>
            ),
        ]);
        done = start + text.len();
        if done == line.len() {
            break;
        }
    }
    parts.into_iter().chain([line[done..].into()]).collect()
}

fn highlighted_assembly(line: &str) -> Html {
    let (code, comment) = line.split_at(if line.trim_start().starts_with('*') { 0 } else { comment_start(line) });
    let mut done = 0;
    let mut parts: Vec<Html> = Vec::new();
    for (start, piece) in pieces(code).filter(|(_, piece)| piece.len() > 1).take(MOST_TOKENS) {
        let class = match piece {
            _ if piece.starts_with(['\'', '"']) => "string",
            _ if done == 0 && is_keyword(piece) => "keyword",
            _ => continue,
        };
        parts.extend([
            code[done..start].into(),
            html!(
                <span {class}>{ piece }</span>
            ),
        ]);
        done = start + piece.len();
    }
    parts
        .into_iter()
        .chain([
            code[done..].into(),
            html!(
                <span class="comment">{ comment }</span>
            ),
        ])
        .collect()
}
