use proptest::prelude::*;

use super::*;
use crate::i18n::Lang;
use crate::testing::{rows, run, seeded, started, try_run};

fn bytes(line: &str) -> Vec<u8> {
    match Script::parse(line, Module::default(), &[]).unwrap().0.statements.pop() {
        Some((_, Statement::Write(_, bytes))) => bytes,
        other => panic!("{other:?}"),
    }
}

fn refusal(text: &str) -> (u32, u32, String) {
    let error = try_run(text).err().unwrap();
    assert_ne!(error.cause.text(Lang::Es), error.cause.text(Lang::En));
    (error.line, error.column, error.cause.plain(Lang::En))
}

fn readings(script: &str) -> Vec<u8> {
    run(script).host.readings.iter().map(|reading| reading.byte).collect()
}

#[test]
fn numbers_are_read_as_students_write_them() {
    assert_eq!(
        bytes("DATA 65 0x41 0X41 $41 41h 41H 0b01000001 %01000001 b'01000001' B'0100_0001' h'41' d'65' 'A'"),
        [65; 13]
    );
    assert_eq!(bytes("cmd 0Bh,FFh, 0b1h"), [0x0B, 0xFF, 0xB1]);
}

#[test]
fn bytes_can_be_added_and_ored() {
    assert_eq!(bytes("data 0x80 + 0x40+5 7+'0' 0x08|4|4"), [0xC5, b'7', 0x0C]);
    assert!(refusal("cmd 0xC0 + 0x40").2.contains("256") && refusal("print \"ab\" + \"c\"").2.contains("single bytes"));
}

#[test]
fn sums_follow_the_order_of_c() {
    assert_eq!(bytes("cmd 0x80+7-1 0x40+8*2 0x80 | (1 << 6)"), [0x86, 0x50, 0xC0]);
    assert_eq!(bytes("data 1<<2+1 1|1<<1 10-3-2 7/2*2 6&3|8 0x41>>4 (1)(2) 2*-1+5"), [8, 3, 5, 6, 10, 4, 1, 2, 3]);
    assert_eq!(bytes("data '9'-'0' ('a'-'A') (';') 'A'*2 $100-1 41h−1 b'11'-1 8//2"), [9, 32, 59, 130, 255, 64, 2, 8]);
    assert_eq!(bytes("data 72%10 72 % 10 (72)%10+0x30 72 %10 \"A\"%11 1+%10"), [2, 2, 0x32, 72, 2, 65, 3, 3]);
    assert_eq!(bytes("print \"T=\" '0'+47/10 \"\u{200b}A\"+1 \"C\""), *b"T=4BC");
}

#[test]
fn a_sum_of_only_plus_and_or_goes_from_left_to_right() {
    assert_eq!(bytes("cmd 8|4+4 8|4+4*1 8|(4+4) 1+1|2+2, +1"), [0x10, 8, 8, 5]);
}

#[test]
fn counts_and_levels_may_be_sums_and_names_keep_their_dashes() {
    let parsed = |text| Script::parse(text, Module::default(), &[]).map(|(script, module)| (script.statements, module));
    assert_eq!(
        parsed(
            "repeat 2*8-1\nnibble 'A'>>4 data\nread (3)\npins R/W=2-1 DB7-4=0x41&15 DB3–0=1<<1\nend\nbackpack 0x20+7"
        )
        .unwrap(),
        parsed("repeat 15\nnibble 4 data\nread 3\npins RW=1 DB7-4=1 DB3-0=2\nend\nbackpack 0x27").unwrap()
    );
    for text in
        ["vo -1V", "vo −0,5 V", "vo -.5", "panel 16x1-split", "chip hd44780u-3v", "board ct6811-d", "wire D3-0 vcc"]
    {
        assert!(parsed(text).is_ok(), "{text}");
    }
}

#[test]
fn what_cannot_be_a_decimal_is_refused_with_its_cure() {
    for (text, cure) in [
        ("cmd 0c", "0x0C"),
        ("cmd C0+5", "0xC0"),
        ("cmd C0-1", "0xC0"),
        ("data x41", "0x41"),
        ("nibble F", "0xF"),
        ("backpack 27", "0x27"),
        ("backpack 3F", "0x3F"),
        ("data 01000001", "0b01000001"),
        ("data 0100_0001", "0b0100_0001"),
        ("cmd 0011 1000", "0b00111000"),
        ("cmd 1000 0000", "0b10000000"),
        ("cmd 0b0011 1000", "0b00111000"),
        ("data 0100 0001 0110 1001", "0b01101001"),
        ("data 01110", "0b01110"),
        ("nibble 0100", "0b0100"),
        ("pins DB7-4=1100", "0b1100"),
    ] {
        assert!(refusal(text).2.contains(&format!("write {cure}.")), "{text}: {}", refusal(text).2);
    }
}

fn doubted(script: &str) -> String {
    assert!(try_run(script).is_ok(), "{script}");
    doubtful_decimals(script).iter().map(|doubt| doubt.meant.join(" ")).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_decimal_that_looks_like_another_base_runs_as_it_is_and_is_doubted() {
    assert_eq!([bytes("cmd 38 80"), bytes("data 0100 0001")], [[38, 80], [100, 1]]);
    for (script, meant) in [
        ("cmd 38", "0x38"),
        ("cmd 80", "0x80"),
        ("CMD 28 01 06 # 38", "0x28"),
        ("cmd 85", "0x85"),
        ("cmd 80+5\ncmd 40+8*2\ncmd 0x80+40", "0x80; 0x40; 0x40"),
        ("data 0100 0001", "0b01000001"),
        ("data 0b0100 0001", "0b01000001"),
        ("cmd 0000 0001 00000110 110", "0b00000001 0b00000110 0b110"),
        ("data 00100 0", "0b00100"),
        ("nibble 0011\npins DB7-4=0010 DB=38", "0b0011; 0b0010 0x38"),
        ("data 41", "0x41"),
        ("data 48 45 59", "0x48 0x45 0x59"),
        ("data 04 10 11 00", "0x10 0x11"),
        ("cmd 38\ndata 48", "0x38; 0x48"),
        ("backpack 0x27\ndriver 27", "0x27"),
    ] {
        assert_eq!(doubted(script), meant, "{script}");
    }
}

#[test]
fn deliberate_decimals_are_left_in_peace() {
    for script in [
        "data 72\ncmd 1\ndata 0",
        "data 72 111 108 97 32 100 101 110 33",
        "data 48 49 50\ndata 46\ndata 45 45\ndata 49 50 58 51 48",
        "data 0 10 31 31 14 4 0 0\ndata 00 10 31 31 14 04 00 00",
        "cmd 56 12 01 06 128 192 64\ncmd 40 14",
        "cmd 0x80+10 0x80+14 0xC0+20-10 0x40+40 64+8*2 00000001",
        "print \"38\" '0'+10\nrepeat 10\nread 38\nend\nnibble 12\nnibble 10\npins DB7-4=11 E=1\nwait 38ms",
    ] {
        assert_eq!(doubted(script), "", "{script}");
    }
}

#[test]
fn comment_marks_inside_quotes_are_text() {
    assert_eq!(bytes(r##"print "#;//" '#' ';' ''' '"' ',' ' ' // why"##), *b"#;//#;'\", ");
    assert_eq!(bytes("cmd 1;clear"), [1]);
}

#[test]
fn text_pasted_from_a_pdf_gives_the_clean_result() {
    assert_eq!(bytes("\u{feff}print\u{a0}“It’s\u{a0}5–6”\u{200b} ‘A’ b’01000001’"), *b"It's 5-6AA");
    assert_eq!(bytes("print \"An\u{303}o 21º\""), bytes("print \"Año 21°\""));
}

#[test]
fn print_follows_the_rom_wherever_it_is_chosen() {
    assert_eq!(bytes("print \"ñ°¥\""), [0xEE, 0xDF, 0x5C]);
    assert_eq!(bytes("print \"ñ°¥\\\"\nROM A02"), [0xF1, 0xB0, 0xA5, 0x5C]);
}

#[test]
fn the_rom_is_searched_by_character_or_by_code() {
    let found = |query| search_rom(Rom::A00, query);
    assert_eq!(
        [found("ñ"), found("0xDF"), found("7"), found("g")],
        [vec![0xEE], vec![0xDF], vec![b'7'], vec![b'g', 0xE7]]
    );
    assert_eq!([found("65"), found("Ñ")], [vec![65, 0x65], vec![]]);
}

#[test]
fn errors_name_the_place_and_what_was_expected() {
    for (text, line, column, words) in [
        ("\r\n  prnit \"a\"", 2, 3, "Did you mean print?"),
        ("cmd", 1, 4, "a byte"),
        ("cmd 1 256", 1, 7, "255"),
        ("cmd 0C", 1, 5, "0x0C"),
        ("cmd 00111000", 1, 5, "0b00111000"),
        ("cmd 1 0x80 * 2", 1, 7, "0x80 * 2 comes to 256"),
        ("cmd 1-2", 1, 5, "comes to -1"),
        ("data 10, -3", 1, 10, "comes to -3"),
        ("nibble 8*2", 1, 8, "0 to 15"),
        ("cmd 1+(2*(3)", 1, 7, "close this ("),
        ("cmd (1))", 1, 8, "no ("),
        ("cmd (1 2)", 1, 8, "a sign"),
        ("cmd 1+", 1, 7, "ends here"),
        ("cmd 1/(2-2)", 1, 6, "zero"),
        ("cmd 1%0", 1, 6, "zero"),
        ("cmd 1<<64>>64", 1, 6, "too large"),
        ("cmd 1<<-1", 1, 6, "-1 places"),
        ("cmd 99999999999999999999*0", 1, 5, "255"),
        ("print \"ñandú\"", 1, 12, "glyph"),
        ("print \"a\\n\"", 1, 9, "0xC0"),
        ("print \"open", 1, 7, "quote"),
        ("wait 5", 1, 6, "unit"),
        ("wait 5ms 6ms", 1, 10, "end of the line"),
        ("nibble 16", 1, 8, "0 to 15"),
        ("pins RS=2", 1, 9, "0 to 1"),
        ("pins RS 1", 1, 9, "="),
        ("pins DB8=1", 1, 6, "pin"),
        ("panel 16x3", 1, 7, "20x4"),
        ("fosc 0kHz", 1, 6, "270kHz"),
        ("rom a00\nrom a02", 2, 5, "Line 1"),
        ("repeat 2\ncmd 1", 1, 1, "end"),
        ("end", 1, 1, "repeat"),
    ] {
        let (found_line, found_column, message) = refusal(text);
        assert_eq!((found_line, found_column), (line, column), "{text}: {message}");
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn scripts_past_a_limit_are_refused_and_those_at_it_are_not() {
    let parses = |text: &str| Script::parse(text, Module::default(), &[]).is_ok();
    let nested = |depth| "repeat 1\n".repeat(depth) + &"end\n".repeat(depth);
    assert!(parses(&nested(32)) && refusal(&nested(33)).0 == 33);
    let enclosed = |depth| format!("cmd {}1{}", "(".repeat(depth), ")".repeat(depth));
    assert!(
        parses(&enclosed(32)) && [33, 400_000].iter().all(|&depth| refusal(&enclosed(depth)).2.contains("32 deep"))
    );
    assert!(parses(&format!("cmd 1{}", "+1-1".repeat(50_000))));
    assert!(parses(&"#".repeat(Script::LIMIT.0)) && refusal(&"#".repeat(Script::LIMIT.0 + 1)).2.contains("1 MB"));
    assert!(parses("repeat 500000\ndata 1 2\nend"));
    for (text, words) in [
        ("repeat 500000\ndata 1 2\nend\nread", "transfers"),
        ("repeat 2000000\npins E=1\npins E=0\nend", "transfers"),
        ("pace poll\nrepeat 2000\ncmd 1\nend", "transfers"),
        ("repeat 4000000000\nrepeat 4000000000\nrepeat 4000000000\nend\nend\nend", "statements"),
        ("repeat 1000\nwait 10000s\nend", "days"),
    ] {
        assert!(refusal(text).2.contains(words), "{text}");
    }
}

#[test]
fn a_pulse_takes_two_microseconds_and_the_pace_adds_its_wait() {
    let length = |script| run(script).bench.now().0;
    assert_eq!(length("pace manual\ncmd 0x0C\npins E=0"), 2_000);
    assert_eq!(length("bus 4\ndata 1\nnibble 3"), 64_000 + 62_000);
    assert_eq!(length("cmd 1 3\nwait 4,1 ms"), 2 * 2_202_000 + 4_100_000);
}

#[test]
fn loops_nest_and_may_run_no_times() {
    let script = "repeat 2\nprint \"a\"\nrepeat 3\nprint \"b\"\nend\nrepeat 0\nprint \"c\"\nend\nend";
    assert_eq!(rows(&started(script))[0], "abbbabbb");
}

#[test]
fn reads_and_status_return_bytes_and_polls_do_not() {
    assert_eq!(
        readings(&started("pace poll\nprint \"AB\"\ncmd 0x80\nread 2\npace manual\ncmd 1\nstatus\npoll\nstatus")),
        [65, 66, 0x80, 0]
    );
}

#[test]
fn wiring_faults_act_in_both_directions() {
    assert_eq!(rows(&started("wire DB0 ground\nprint \"ABC\""))[0], "@BB");
    let crossed = started("wire DB0 swap DB1\nprint \"A\"\ncmd 0x80\nread");
    assert_eq!((rows(&crossed)[0].as_str(), readings(&crossed)), ("B", vec![b'A']));
}

#[test]
fn open_low_lines_set_two_line_mode_and_grounded_ones_do_not() {
    let lines =
        |wire| run(&format!("bus 4\n{wire}\nwait 20ms\nnibble 2")).bench.screen().state.unwrap().function.lines.count();
    assert_eq!([lines(""), lines("wire DB3-0 ground")], [2, 1]);
}

#[test]
fn a_poll_that_can_never_end_stops_the_script() {
    assert_eq!(rows(&started("print \"A\"\nwire RW ground\npoll\ncmd 0x80\nprint \"B\""))[0], "A");
}

proptest! {
    #![proptest_config(seeded(1024))]

    #[test]
    fn any_jumble_of_words_runs_or_is_refused_inside_the_text(
        text in "((cmd|print|wait|pins|wire|supply|vo|nibble|read|repeat|end|panel) \
                 (DB|RS|rise|swap|-|−|[(]|[)]|[*+|/&]|<<|0100 |=|[0-9]|0x|ms|,|\\.|'|\"|“|’|ñ|\\\\|z|#| ){0,8}\n){1,3}"
    ) {
        if let Err(error) = Script::parse(&text, Module::default(), &[]) {
            let line = text.lines().nth(error.line as usize - 1).unwrap();
            prop_assert!(error.column as usize <= line.chars().count() + 1);
        }
        prop_assert!(doubtful_decimals(&text).iter().all(|doubt| doubt.line as usize <= text.lines().count()));
    }
}

#[test]
fn a_bridge_gives_both_pins_the_winning_level() {
    let sent = |wires: &str| rows(&started(&format!("{wires}\nprint \"ABC\"")))[0].clone();
    assert_eq!(sent("wire DB0 bridge DB1"), "CCC");
    assert_eq!(sent("wire DB1 bridge DB0 low"), "@@C");
    assert_eq!(sent("wire DB1 bridge DB2\nwire DB0 bridge DB1"), "GGG");
    assert_eq!(sent("wire DB0 open\nwire DB0 bridge DB1"), "@CC");
    assert_eq!(sent("wire DB0 bridge DB1\nwire DB1 host"), "ABC");
    for bad in ["wire DB0 bridge DB0", "wire DB3-0 bridge DB4", "wire DB0 bridge DB1 sideways", "wire DB0 bridge"] {
        assert!(try_run(bad).is_err(), "{bad}");
    }
}

#[test]
fn the_glass_sees_the_supply_less_vo() {
    let is_readable = |script: &str| run(script).bench.module().legibility().is_readable();
    let scripts = ["supply 5V", "supply 3,3 V", "supply seed=1 vdd=3.3V\nvo -1.1V", "chip hd44780u-3v\nsupply 3.3V"];
    assert_eq!(scripts.map(is_readable), [true, false, true, true]);
    assert!(try_run("supply 12V").is_err() && try_run("supply vdd=open").is_err());
}
