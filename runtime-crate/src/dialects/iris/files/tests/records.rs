//! Formatted and contiguous files, and databases that cannot be used.

use super::*;
use Precision::{Digits6 as Six, Digits14 as Fourteen, Integer as Whole};

fn read_number(address: Address, precision: Precision) -> Result<Decimal> {
    address.read()?.number(precision, dec!(-1))
}

#[test]
fn record_0_formats_the_file_while_it_is_the_only_one() -> Result {
    let _folder = Folder::new();
    build(1, "F")?;
    assert_eq!(number_of(channel(1).write()?.number(1, Six).end()), 53);
    channel(1).record(0).write()?.number(0, Whole).text(string(3, "")).number(0, Six).end()?;
    channel(1).record(4).item(1).write()?.text("long").number(dec!(0.12345678), Fourteen).end()?;
    assert_eq!(number_of(channel(1).record(0).item(3).write()?.number(1, Six).end()), 53);
    close(1).and(open(1, "F"))?;
    assert_eq!(read_number(channel(1).record(4), Six)?, dec!(0));
    assert_eq!(read_string(channel(1).record(-2).item(1), 9)?, "lon");
    assert_eq!(read_number(channel(1).record(-2).item(2), Fourteen)?, dec!(0.123456));
    assert_eq!([chf(1)?, chf(101)?], [5, 4]);
    let misreads =
        [(3, 0), (4, 3), (4, 1), (-3, 0)].map(|(r, i)| read_number(channel(1).record(r).item(i), Six));
    assert_eq!(misreads.map(number_of), [52, 53, 54, 51]);
    Ok(())
}

#[test]
fn a_write_that_fails_writes_none_of_its_items() -> Result {
    let _folder = Folder::new();
    build(1, "F")?;
    channel(1).record(0).write()?.number(1, Six).number(1, Whole).end()?;
    assert_eq!(number_of(channel(1).record(0).write()?.number(2, Six).number(8000, Six).end()), 15);
    assert_eq!(read_number(channel(1).record(0), Six)?, dec!(1));
    Ok(())
}

#[test]
fn contiguous_items_take_their_room_cross_records_and_stop_at_the_end() -> Result {
    let _folder = Folder::new();
    build(1, "[3:3] C")?;
    let name = string(6, "abcdef");
    channel(1)
        .record(0)
        .write()?
        .text(name.part(1, 3)?)
        .number(-7, Whole)
        .text(&name)
        .text("tail, cut")
        .end()?;
    assert_eq!(read_number(channel(1).record(0).item(3), Whole)?, dec!(-7));
    assert_eq!(read_string(channel(1), 20)?, "abcdef");
    assert_eq!(read_string(channel(1).item(1), 20)?, "tail,");
    assert_eq!(read_number(channel(1).record(2).item(4), Six)?, dec!(-1));
    assert_eq!(read_number(channel(1).record(0).item(i64::MAX), Six)?, dec!(-1));
    channel(1).record(1).print()?.number(4).end()?;
    assert_eq!(read_string(channel(1).record(1), 20)?, " 4 ");
    assert_eq!(read_string(channel(1).record(1).item(4), 20)?, "ef");
    assert_eq!((number_of(channel(1).record(3).read()), chf(301)?), (51, 3));
    Ok(())
}

#[test]
fn mat_moves_whole_arrays_and_buffers() -> Result {
    let _folder = Folder::new();
    let (mut array, mut buffer) = (Array::<Digits10>::default(), string(4, "wxyz"));
    array
        .dim([1, 1])
        .and(array.set(0, dec!(1.5)))
        .and(array.set([1, 1], dec!(-2e20)))
        .and(buffer.set("a"))?;
    for (number, name, second) in [(1, "[1:20] C", 24), (2, "F", 1)] {
        build(number, name)?;
        let at = channel(number).record(0);
        at.write()?.mat(&array).end()?;
        at.item(second).write()?.mat_text(&buffer)?.end()?;
        let (mut list, mut copy) = (Array::<Digits10>::default(), string(4, ""));
        list.dim(3)?;
        at.read()?.mat(&mut list)?;
        at.item(second).read()?.mat_text(&mut copy)?;
        assert_eq!((list.plain(), list.get(3)?, copy.bytes()), (dec!(1.5), dec!(-2e20), buffer.bytes()));
    }
    Ok(())
}

#[test]
fn a_killed_or_replaced_file_lives_on_for_its_channels() -> Result {
    let folder = Folder::new();
    for generation in 1..=3 {
        build(0, "[1:4] C!").and(close(0)).and(open(generation, "C"))?;
        channel(generation).record(0).write()?.number(generation, Six).end()?;
        if generation == 2 {
            kill("C")?;
        }
    }
    for generation in 1..=2 {
        assert_eq!(read_number(channel(generation).record(0), Six)?, generation.into());
        channel(generation).record(0).write()?.number(99, Six).end()?;
        close(generation)?;
    }
    assert_eq!(folder.listing(), ["C", "C-shm", "C-wal"]);
    close(3).and(open(3, "C"))?;
    assert_eq!(read_number(channel(3).record(0), Six)?, dec!(3));
    assert_eq!([build(0, "C!"), build_text(0, "C!")].map(number_of), [65, 65]);
    Ok(())
}

#[test]
fn a_damaged_or_newer_file_is_error_44_and_stays_as_it_was() -> Result {
    let folder = Folder::new();
    build(1, "[500:64] C")?;
    (0..500).try_for_each(|_| channel(1).write()?.text("payload").end())?;
    close(1)?;
    let sound = fs::read(folder.path("C")).unwrap();
    let damages: [fn(&mut Vec<u8>); 6] = [
        |bytes| bytes[63] = 2,
        |bytes| bytes[..16].fill(b'x'),
        |bytes| bytes[..4096].fill(0),
        |bytes| bytes[68] = 0,
        |bytes| bytes.truncate(6000),
        |bytes| bytes[4096..].fill(0xEE),
    ];
    for (index, damage) in damages.iter().enumerate() {
        let mut bytes = sound.clone();
        damage(&mut bytes);
        fs::write(folder.path("C"), &bytes).unwrap();
        assert_eq!(number_of(open(1, "C")), 44, "damage {index}");
        assert!(fs::read(folder.path("C")).unwrap() == bytes, "damage {index}");
    }
    let mut bytes = sound.clone();
    bytes[sound.len() - 4096..].fill(0xEE);
    fs::write(folder.path("C"), &bytes).unwrap();
    open(1, "C")?;
    assert_eq!(read_string(channel(1).record(0), 9)?, "payload");
    assert_eq!(number_of(read_string(channel(1).record(499), 9)), 44);
    Ok(())
}

#[test]
#[cfg(feature = "clock")]
fn rdfhd_lists_a_unit_and_findf_agrees() -> Result {
    let _folder = Folder::new();
    build(1, "[3:100] 7/b").and(close(1)).and(open(1, "7/B")).and(build(2, "7/A")).and(close(2))?;
    let (mut index, mut name, mut listed) = (dec!(0), string(15, ""), Vec::new());
    loop {
        let (mut unit, mut header) = (dec!(7), [Decimal::ZERO; 9]);
        let mut arguments = vec![arg(&mut unit), arg(&mut index), arg(&mut name)];
        arguments.extend(header.iter_mut().map(arg));
        call_rdfhd(&mut arguments)?;
        if index < dec!(0) {
            break;
        }
        let mut address = dec!(0);
        call_findf(&mut [arg(&mut string(9, &format!("7/{name}"))), arg(&mut address)])?;
        assert!(address > dec!(0) && address == header[8]);
        listed.push((name.to_string(), trunc(header[1]) % 32, trunc(header[2]), trunc(header[3])));
    }
    assert_eq!(listed, [("A".into(), 25, 1, 4096), ("b".into(), 26, 3, 0)]);
    Ok(())
}
