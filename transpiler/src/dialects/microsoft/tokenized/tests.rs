use super::*;

/// A file of these lines, each a number and its tokens.
fn saved(lines: &[(u16, &[u8])]) -> Vec<u8> {
    let mut file = vec![PLAIN];
    for (number, tokens) in lines {
        file.extend([[0x7A, 0x12], number.to_le_bytes()].concat().iter().chain(*tokens).chain(&[0]));
    }
    [file, vec![0, 0, CTRL_Z]].concat()
}

fn listed(file: &[u8]) -> Result<String, String> {
    unpack(file).unwrap().map(|lines| String::from_utf8_lossy(&lines.join(&b'|')).into_owned())
}

#[test]
fn keywords_and_numbers_get_their_text_back() {
    let cases: [(&[u8], &str); 9] = [
        (b"\x82I\xE7\x12\xCC\x0F\xC8\xCF\x1C\x00\x01", "FOR I=1 TO 200 STEP 256"),
        (b"\x8B A \xCD \x0E\x0A\x00 :\xA1 \x81", "IF A THEN 10 ELSE END"),
        (b"\xB1\xE9 A:\x8F\xD9 note", "WHILE A' note"),
        (b"\x91 \x0C\xFF\xFF;\x0B\x08\x00;\xD1A(\xFF\x85(X))", "PRINT &HFFFF;&O10;FNA(INT(X))"),
        (b"\x91 \x1D\x00\x00\x40\x81;\x1D\x00\x00\x40\x82", "PRINT 1.5;3!"),
        (b"\x91 \x1F\0\0\0\0\0\0\x40\x81", "PRINT 1.5#"),
        (b"\x91 \"\x11\x1A:\":\x81", "PRINT \"\x11\x1A:\":END"),
        (b"\x84 \"A:\",\x12:\x81", "DATA \"A:\",\x12:END"),
        (b" ", " :"),
    ];
    for (tokens, text) in cases {
        assert_eq!(listed(&saved(&[(10, tokens)])), Ok(format!("10 {text}")));
    }
}

#[test]
fn the_tokens_of_basic_80_are_told_from_those_of_gw_basic() {
    let file = saved(&[(10, b"A\xF0\x12"), (20, b"\x8B A \xCF \x9E \xFF\xAF(\x12)")]);
    assert_eq!(listed(&file).unwrap(), "10 A=1|20 IF A THEN LPRINT EOF(1)");
    assert_eq!(listed(&saved(&[(10, b"A\xF0\x12")])).unwrap(), "10 A=1");
}

#[test]
fn a_protected_file_of_either_interpreter_is_read() {
    let plain = saved(&[(10, b"\x91 \"LONGER THAN EITHER OF THE KEYS\""), (20, b"\x81")]);
    for interpreter in [&GW_BASIC, &BASIC_80] {
        let mut protected = vec![PROTECTED];
        for &wanted in &plain[1..] {
            let gives_it = |&byte: &u8| {
                protection::remove(&[&protected[1..], &[byte]].concat(), interpreter).last() == Some(&wanted)
            };
            protected.push((0..=u8::MAX).find(gives_it).unwrap());
        }
        assert_eq!(listed(&protected), listed(&plain));
    }
}

#[test]
fn damage_is_named_with_its_place() {
    let whole = saved(&[(10, b"\x81"), (20, b"\x91 \x1C\x01\x01")]);
    assert_eq!(listed(&whole[..7]).unwrap_err(), "it breaks off after line 10");
    assert_eq!(listed(&whole[..15]).unwrap_err(), "line 20 breaks off, at byte 13");
    assert_eq!(
        listed(&saved(&[(10, b"\xE0")])).unwrap_err(),
        "line 10 holds 0xE0, which is no token, at byte 5"
    );
    assert_eq!(
        listed(&saved(&[(20, b"\x81"), (10, b"\x81")])).unwrap_err(),
        "line 10 comes after line 20, at byte 7"
    );
}

proptest::proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn any_stored_single_is_listed_close_to_its_value(bytes: [u8; 3], exponent in 1..=u8::MAX) {
        let fraction = f64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2] | 0x80, 0]));
        let value = fraction * 2_f64.powi(i32::from(exponent) - 152);

        let text = constants::text(0x1D, &[bytes[0], bytes[1], bytes[2] & 0x7F, exponent]).unwrap();
        let read: f64 = text.trim_end_matches('!').parse().unwrap();
        assert!((read / value - 1.0).abs() < 1e-6, "{text} for {value}");
    }
}
