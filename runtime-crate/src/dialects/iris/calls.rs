//! $STRING, $LOGIC and $TIME.

use super::arguments::{Argument, Arguments};
use super::errors::Error;
use super::system::Moment;
use super::text::{HIGH_BIT, len};
use crate::session::stop::Result;

fn word(arguments: &[Argument], index: usize) -> Result<u16> {
    u16::try_from(arguments.whole(index)?).map_err(|_| Error::InCall.with("a value must be 0 to 65535"))
}

/// CALL $STRING (82).
pub fn call_string(arguments: &mut [Argument]) -> Result {
    let mode = arguments.whole(0)?;
    match mode {
        1 | 2 => {
            let convert = if mode == 1 { u8::to_ascii_uppercase } else { u8::to_ascii_lowercase };
            let characters = arguments.text_mut(1)?.bytes_mut().iter_mut().take_while(|byte| **byte != 0);
            characters.for_each(|byte| *byte = convert(&(*byte ^ HIGH_BIT)) ^ HIGH_BIT);
        }
        3 | 6 => {
            let bytes = arguments.text(1)?.bytes();
            let [first, second] = [0, 1].map(|at| i64::from(bytes.get(at).copied().unwrap_or(0)));
            arguments.set_number(2, if mode == 3 { first } else { first * 256 + second })?;
        }
        4 | 7 => {
            let pair = match arguments.whole(1)? {
                code @ 0.. if mode == 4 => [code as u8, 0],
                _ => word(arguments, 1)?.to_be_bytes(),
            };
            arguments.text_mut(2)?.bytes_mut().iter_mut().zip(pair).for_each(|(place, byte)| *place = byte);
        }
        5 => arguments.text_mut(1)?.set(super::commands::parameters().as_str())?,
        _ => return Err(Error::InCall.with("the mode of $STRING must be 1 to 7")),
    }
    Ok(())
}

/// CALL $LOGIC (88).
pub fn call_logic(arguments: &mut [Argument]) -> Result {
    let operator: fn(u16, u16) -> u16 = match arguments.whole(0)? {
        1 => |x, y| x & y,
        2 => |x, y| x | y,
        3 => |x, y| x ^ y,
        4 => |x, _| !x,
        _ => return Err(Error::InCall.with("the operator of $LOGIC must be 1 to 4")),
    };
    if arguments.number(1).is_ok() {
        return arguments.set_number(3, i64::from(operator(word(arguments, 1)?, word(arguments, 2)?)));
    }
    let pairs = arguments.text(1)?.bytes().iter().zip(arguments.text(2)?.bytes());
    let bytes: Vec<u8> = pairs.map(|(&x, &y)| operator(x.into(), y.into()) as u8).collect();
    arguments.text_mut(3)?.bytes_mut().iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
    Ok(())
}

/// CALL $TIME (99). It needs the `clock` feature.
#[cfg_attr(bas2rs, declare(needs("clock")))]
pub fn call_time(arguments: &mut [Argument]) -> Result {
    let target = arguments.text_mut(0)?;
    if len(&*target) > 0 {
        return Err(Error::InCall.with("$TIME cannot set the clock: pass an empty string"));
    } else if target.bytes().len() < 23 {
        return Err(Error::InCall.with("the string of $TIME must be dimensioned to at least 23"));
    }
    target.set(Moment::now()?.spelled().as_str())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::testing::string;
    use crate::dialects::iris::{Decimal, arg, dec, same_as};

    #[test]
    fn characters_and_their_codes() {
        let (mut text, mut code) = (string(5, "aB1de"), Decimal::ZERO);
        call_string(&mut [arg(&mut dec!(1)), arg(&mut text)]).unwrap();
        call_string(&mut [arg(&mut dec!(6)), arg(&mut text), arg(&mut code)]).unwrap();
        assert_eq!((text.to_string(), code), ("AB1DE".into(), Decimal::from(0xC1C2)));
        call_string(&mut [arg(&mut dec!(7)), arg(&mut Decimal::from(0xD9DA)), arg(&mut text)]).unwrap();
        assert_eq!(text.to_string(), "YZ1DE");
        call_string(&mut [arg(&mut dec!(4)), arg(&mut dec!(450)), arg(&mut text)]).unwrap();
        assert_eq!(text.to_string(), "B");
    }

    #[test]
    fn logic_works_on_words_and_on_whole_buffers() {
        let mut bits = dec!(12);
        call_logic(&mut [arg(&mut dec!(3)), arg(&mut bits), arg(&mut dec!(10)), same_as(1)]).unwrap();
        assert_eq!(bits, dec!(6));
        let (mut source, mut copy) = (string(3, "xyz"), string(4, "1234"));
        source.set("").unwrap();
        call_logic(&mut [arg(&mut dec!(1)), arg(&mut source), same_as(1), arg(&mut copy)]).unwrap();
        assert_eq!(copy.bytes(), b"\0\xf9\xfa\xb4");
    }

    #[test]
    fn bad_arguments_are_error_38() {
        let outcomes = [
            call_string(&mut []),
            call_string(&mut [arg(&mut dec!(8)), arg(&mut string(1, ""))]),
            call_string(&mut [arg(&mut dec!(1)), same_as(0)]),
            call_logic(&mut [arg(&mut dec!(1)), arg(&mut dec!(65536)), same_as(0), same_as(0)]),
            call_time(&mut [arg(&mut string(30, "NOON"))]),
        ];
        assert_eq!(outcomes.map(number_of), [38; 5]);
    }
}
