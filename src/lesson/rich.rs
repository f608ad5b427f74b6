//! Markdown as a small tree that holds nothing a browser could run. HTML in it stays text.
//! `build.rs` uses this file too.

use std::borrow::Cow;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
use serde::{Deserialize, Serialize};

/// Deeper nesting is flattened.
const MAX_DEPTH: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Node {
    Text(String),
    Code(String),
    /// An element of one of the fixed names in [`element`].
    Element(Cow<'static, str>, Vec<Node>),
    Link(String, Vec<Node>),
    /// A fenced block of bus script, or of anything else.
    Listing {
        script: bool,
        text: String,
    },
    /// A fenced `panel` block: a script whose result is shown on a live module.
    Figure(String),
}

pub fn parse(markdown: &str) -> Vec<Node> {
    let mut open: Vec<(Option<Tag>, Vec<Node>)> = vec![(None, Vec::new())];
    let mut flattened = 0;
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        let nodes = match event {
            Event::Start(_) if open.len() > MAX_DEPTH => {
                flattened += 1;
                continue;
            }
            Event::End(_) if flattened > 0 => {
                flattened -= 1;
                continue;
            }
            Event::Start(tag) => {
                open.push((Some(tag), Vec::new()));
                continue;
            }
            Event::End(_) => match open.pop() {
                Some((Some(tag), children)) => {
                    element(&tag, children, matches!(open.last(), Some((Some(Tag::TableHead), _))))
                }
                _ => break,
            },
            Event::Code(code) => vec![Node::Code(code.into_string())],
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => vec![Node::Text(text.into_string())],
            Event::HardBreak => vec![Node::Element("br".into(), Vec::new())],
            _ => vec![Node::Text(" ".into())],
        };
        if let Some((_, siblings)) = open.last_mut() {
            siblings.extend(nodes);
        }
    }
    open.pop().map(|(_, nodes)| nodes).unwrap_or_default()
}

fn element(tag: &Tag, children: Vec<Node>, in_table_head: bool) -> Vec<Node> {
    let name = match tag {
        Tag::Paragraph | Tag::HtmlBlock => "p",
        Tag::Heading { .. } => "h2",
        Tag::BlockQuote(_) => "blockquote",
        Tag::List(Some(_)) => "ol",
        Tag::List(None) => "ul",
        Tag::Item => "li",
        Tag::Emphasis => "em",
        Tag::Strong => "strong",
        Tag::Table(_) => "table",
        Tag::TableHead | Tag::TableRow => "tr",
        Tag::TableCell if in_table_head => "th",
        Tag::TableCell => "td",
        Tag::Link { dest_url, .. } if ["#/", "https://", "http://"].iter().any(|start| dest_url.starts_with(start)) => {
            return vec![Node::Link(dest_url.to_string(), children)];
        }
        Tag::CodeBlock(kind) => {
            let text = children
                .into_iter()
                .filter_map(|node| if let Node::Text(text) = node { Some(text) } else { None })
                .collect();
            let language = if let CodeBlockKind::Fenced(language) = kind { language.as_ref() } else { "" };
            return vec![if language == "panel" {
                Node::Figure(text)
            } else {
                Node::Listing { script: language == "lcd", text }
            }];
        }
        // Images would load from another host, and other links could run code: their text remains.
        _ => return children,
    };
    vec![Node::Element(name.into(), children)]
}

/// The scripts of the live figures in some Markdown.
pub fn figures(nodes: &[Node]) -> Vec<&str> {
    nodes
        .iter()
        .flat_map(|node| match node {
            Node::Figure(script) => vec![script.as_str()],
            Node::Element(_, children) => figures(children),
            _ => Vec::new(),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_unsafe_links_stay_text() {
        let nodes = parse("<b>x</b> [a](javascript:alert(1)) ![b](https://example.org/i.png)");
        let [Node::Element(_, children)] = &nodes[..] else { panic!("{nodes:?}") };
        let text: String =
            children.iter().map(|node| if let Node::Text(text) = node { text.as_str() } else { "!" }).collect();
        assert_eq!(text, "<b>x</b> a b");
    }

    #[test]
    fn endless_nesting_is_flattened() {
        fn depth(nodes: &[Node]) -> usize {
            nodes
                .iter()
                .map(|node| if let Node::Element(_, children) = node { 1 + depth(children) } else { 0 })
                .max()
                .unwrap_or(0)
        }
        assert_eq!(depth(&parse(&format!("{} deep", ">".repeat(50_000)))), MAX_DEPTH);
    }
}
