//! Each cause gives the picture that it stands under.

use crate::bench::Run;
use crate::help::{Connection, PICTURES};
use crate::panel::Position;
use crate::testing::{run, started};

/// Names what a person would see, from the darkness of the dots and the text that they spell.
fn look(run: &Run<()>, script: &str) -> &'static str {
    let screen = run.bench.screen();
    let Some(state) = screen.state.filter(|_| run.bench.socket().backlight) else { return "unlit" };
    let geometry = screen.module.geometry;
    let dots = |row: u8| -> Vec<f32> {
        (0..geometry.columns).flat_map(|column| screen.dots(Position { row, column }, false)).flatten().collect()
    };
    let darkest = (0..geometry.rows).flat_map(dots).fold(0.0, f32::max);
    let has_blocks: Vec<bool> = (0..geometry.rows).map(|row| dots(row).iter().all(|&dot| dot > 0.3)).collect();
    let text = screen.rows().concat();
    let (first_half, second_half) = text.split_at(text.char_indices().nth(text.chars().count() / 2).unwrap().0);
    let stored = state.ddram.iter().filter(|&&code| code != b' ').count();
    let is_as_written = text.split_whitespace().all(|word| script.contains(word));
    match has_blocks[..] {
        [true, true] => "dark",
        [true, false] if text.trim().is_empty() => "blocks",
        _ if darkest < 0.12 => "blank",
        _ if darkest < 0.55 && is_as_written => "faint",
        _ if !is_as_written => "rubbish",
        _ if second_half.trim().is_empty() && stored > first_half.replace(' ', "").len() => "half",
        _ => "sound",
    }
}

#[test]
fn every_cause_gives_the_picture_that_it_stands_under() {
    let causes = PICTURES.iter().flat_map(|picture| picture.causes.iter().map(move |cause| (picture.id, cause)));
    for (id, cause) in causes {
        let run = run(&cause.script());
        assert_eq!(look(&run, &cause.script()), id, "{}: {:?}", cause.title, run.bench.screen().picture());
    }
    let sound = started("print \"Hello, world!\"");
    assert_eq!(look(&run(&sound), &sound), "sound");
}

#[test]
fn every_picture_has_causes_for_every_connection() {
    for (picture, connection) in PICTURES.iter().flat_map(|picture| Connection::ALL.map(|it| (picture, it))) {
        let count = picture.causes.iter().filter(|cause| !cause.checks(connection).is_empty()).count();
        assert!(count >= 2 && (connection != Connection::Unknown || count == picture.causes.len()), "{}", picture.id);
    }
}
