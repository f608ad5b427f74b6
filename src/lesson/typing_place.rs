//! Where a step's editor opens.

use super::Work;

/// What a starter has in place of the code that the student is to write.
const GAPS: [&str; 3] = ["; ...", "// ...", "# ..."];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypingPlace {
    /// The name of an included file, or `None` for the script or the main program.
    pub include: Option<String>,
    pub line: u32,
}

impl TypingPlace {
    /// The first place that `solution` changes in `start`. `None` if the step asks for no typing.
    pub fn of(start: &Work, solution: &Work, work: &Work) -> Option<Self> {
        let now = work.over(start);
        let main = |work: &Work| work.program.clone().or_else(|| work.script.clone());
        let in_main = || Some(Self { include: None, line: line(&main(start)?, &main(solution)?, &main(&now)?)? });
        in_main().or_else(|| {
            solution.includes.iter().find_map(|(name, solved)| {
                let line = line(start.includes.get(name)?, solved, now.includes.get(name)?)?;
                Some(Self { include: Some(name.to_string()), line })
            })
        })
    }
}

/// The line of `now` that has a gap; or its last, if the solution only adds at the end; or else the first that changes.
fn line(start: &str, solved: &str, now: &str) -> Option<u32> {
    let (start, solved) = (start.trim_end(), solved.trim_end());
    let gap = now.lines().position(|line| GAPS.iter().any(|gap| line.trim_end().ends_with(gap)));
    let changed = start.lines().zip(solved.lines()).position(|(before, after)| before != after);
    let last = now.split('\n').count() - 1;
    (start != solved).then(|| 1 + gap.or(changed).unwrap_or(last).min(last) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_comes_before_the_first_change() {
        assert_eq!(line("a\nb\n ; ...\n", "x\nb\nc\n", "new\na\nb\n ; ...\n"), Some(4));
        assert_eq!(line("a\nb\nc\n", "a\nx\nc\n", "a\nb\nc\n"), Some(2));
    }

    #[test]
    fn an_addition_goes_after_whatever_the_student_has() {
        assert_eq!(line("a\n", "a\nb\n", "own\nlonger\nwork\n"), Some(4));
        assert_eq!(line("", "a\n", ""), Some(1));
    }

    #[test]
    fn a_text_that_stays_as_it_is_has_no_place() {
        assert_eq!(line("a\n ; ...\n", "a\n ; ...", "a\n ; ...\n"), None);
    }
}
