//! Splits C++ into its top-level statements, without understanding them.

/// A word, a literal or a sign, and where it begins in the text.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub offset: usize,
}

#[derive(Clone, Default)]
pub struct Statement<'a> {
    /// For a function, only those before its body.
    pub tokens: Vec<Token<'a>>,
    pub is_function: bool,
    /// The `#if` lines that it stands under, the outermost first, each with the `#elif` and `#else` lines since.
    pub conditions: Vec<Vec<&'a str>>,
}

/// Past this, conditions and their branches are not followed.
const MOST_CONDITIONS: usize = 32;

pub fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// How long the token or comment is that `rest` begins with.
fn length(rest: &str) -> usize {
    let through = |end: &str, from: usize| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
    let first = rest.chars().next().unwrap_or_default();
    if rest.starts_with("/*") {
        through("*/", 2)
    } else if let Some((mark, _)) =
        rest.strip_prefix("R\"").and_then(|raw| raw.get(..17.min(raw.len()))?.split_once('('))
    {
        through(&format!("){mark}\""), 2)
    } else if first == '#' || rest.starts_with("//") {
        let is_continued = |at: usize| rest[..at].ends_with('\\');
        let end = rest.match_indices('\n').map(|(at, _)| at).find(|&at| !is_continued(at)).unwrap_or(rest.len());
        // A comment that begins on a directive's line may go on past it.
        let code = rest[..end].split("//").next().unwrap_or_default();
        code.rfind("/*").filter(|&at| !code[at..].contains("*/")).unwrap_or(end)
    } else if first == '"' || first == '\'' {
        let mut is_escaped = false;
        let mut ends = |character: char| {
            let ends = !is_escaped && (character == first || character == '\n');
            is_escaped = !is_escaped && character == '\\';
            ends
        };
        rest[1..].find(&mut ends).map_or(rest.len(), |at| at + 2)
    } else if first.is_alphanumeric() || first == '_' {
        rest.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(rest.len())
    } else {
        first.len_utf8()
    }
}

/// Without comments. A whole directive is one token.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut end = 0;
    let all = std::iter::from_fn(move || {
        let rest = Some(text[end..].trim_start()).filter(|rest| !rest.is_empty())?;
        let offset = text.len() - rest.len();
        end = offset + length(rest);
        Some(Token { text: &text[offset..end], offset })
    });
    all.filter(|token| !token.text.starts_with("//") && !token.text.starts_with("/*"))
}

/// A directive's name, and what follows it.
pub fn directive(token: &str) -> Option<(&str, &str)> {
    let rest = token.strip_prefix('#')?.trim_start();
    Some(rest.split_at(rest.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(rest.len())))
}

pub fn statements(text: &str) -> Vec<Statement<'_>> {
    let (mut all, mut current) = (Vec::new(), Statement::default());
    // Each branch of a condition starts from the depth of braces at which its `#if` stood.
    let (mut depth, mut conditions): (usize, Vec<(Vec<&str>, usize)>) = (0, Vec::new());
    for token in tokens(text) {
        if let Some((name, _)) = directive(token.text) {
            match (name, conditions.last_mut()) {
                ("if" | "ifdef" | "ifndef", _) => conditions.push((vec![token.text], depth)),
                ("elif" | "else", Some((lines, opened_at))) => {
                    lines.push(token.text);
                    if depth != *opened_at && *opened_at == 0 {
                        all.push(std::mem::take(&mut current));
                    }
                    depth = *opened_at;
                }
                ("endif", _) => _ = conditions.pop(),
                _ => {}
            }
            continue;
        }
        if current.tokens.is_empty() {
            let branches = |(lines, _): &(Vec<_>, usize)| lines[..lines.len().min(MOST_CONDITIONS)].to_vec();
            current.conditions = conditions.iter().take(MOST_CONDITIONS).map(branches).collect();
        }
        if token.text == "{" && depth == 0 {
            let is_closed = current.tokens.last().is_some_and(|last| [")", "const", "noexcept"].contains(&last.text));
            current.is_function = is_closed && !has_initialiser(&current.tokens);
        }
        depth = (depth + usize::from(token.text == "{")).saturating_sub(usize::from(token.text == "}"));
        if !current.is_function {
            current.tokens.push(token);
        }
        let is_block = current.is_function || ["namespace", "extern"].contains(&current.tokens[0].text);
        if depth == 0 && (token.text == ";" || token.text == "}" && is_block) {
            all.push(std::mem::take(&mut current));
        }
    }
    all.push(current);
    all.retain(|statement| !statement.tokens.is_empty());
    all
}

fn has_initialiser(tokens: &[Token]) -> bool {
    let before_parameters = tokens.iter().map(|token| token.text).take_while(|&text| text != "(" && text != "operator");
    before_parameters.into_iter().any(|text| text == "=")
}

impl<'a> Statement<'a> {
    /// The name, if this defines or declares a plain function: one with a return type, that is no class's member.
    pub fn function_name(&self) -> Option<&'a str> {
        let open = self.tokens.iter().position(|token| token.text == "(")?;
        let [.., before, name] = self.tokens[..open] else { return None };
        let is_plain = is_word(name.text) && ![":", "~", "operator"].contains(&before.text);
        let is_inside_block = self.tokens[..open].iter().any(|token| token.text == "{");
        (is_plain && !is_inside_block && !has_initialiser(&self.tokens)).then_some(name.text)
    }

    pub fn has(&self, text: &str) -> bool {
        self.tokens.iter().any(|token| token.text == text)
    }
}

/// Whether a source has the body of a function of that name.
pub fn defines(text: &str, name: &str) -> bool {
    statements(text).iter().any(|statement| statement.is_function && statement.function_name() == Some(name))
}
