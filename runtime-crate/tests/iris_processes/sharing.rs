//! Ports that share records, free lists, names and signals.

use crate::{Programs, Site, Tests, named, string};
use basic_runtime::iris::tools::{Blueprint, create};
use basic_runtime::iris::*;
use std::io::Write;

pub const TESTS: Tests = named![
    eight_ports_count_to_8000,
    no_two_ports_take_the_same_free_record,
    a_lock_holds_other_ports_off_until_its_process_dies,
    a_file_can_be_replaced_while_ports_open_and_write_it,
    trxco_starts_a_port_that_answers_signals,
    channels_stay_open_over_chain,
    a_signal_reaches_only_the_run_that_it_was_sent_to,
];

pub const PROGRAMS: Programs = named![
    add_1000,
    show_count,
    take_all,
    hold,
    probe,
    rebuild,
    scribble,
    dispatch,
    doubler,
    first_half,
    second_half,
    greet_7,
    listen,
];

const SIX: Precision = Precision::Digits6;

fn with_counter() -> Site {
    let site = Site::new();
    create(&site.path("COUNT"), &Blueprint::Contiguous { records: 3, words: 4 }, false).unwrap();
    site
}

fn add_1000() -> Result {
    open(1, "COUNT")?;
    for _ in 0..1000 {
        let mut record = channel(1).record(0).read()?;
        let count = record.number(SIX, dec!(0))?;
        record.end();
        channel(1).record(-2).write()?.number(count + dec!(1), SIX).unlock()?;
    }
    Ok(())
}

fn show_count() -> Result {
    open(1, "COUNT")?;
    print().number(channel(1).read()?.number(SIX, dec!(0))?).end_line()
}

fn eight_ports_count_to_8000() {
    let site = with_counter();
    let ports: Vec<_> = (1..=8).map(|port| site.start("add_1000", port)).collect();
    ports.into_iter().for_each(|port| _ = port.finish());
    assert_eq!(site.run("show_count"), "8000");
}

fn take_all() -> Result {
    open(1, input_text("")?)?;
    let mut key = string(2, "")?;
    loop {
        match search(1, 1, 0, &mut key, dec!(0), 2)? {
            found if found.status() == 0 => print().number(found.record()).end()?,
            _ => return Ok(()),
        }
    }
}

fn no_two_ports_take_the_same_free_record() {
    let site = Site::new();
    let chain = Blueprint::Indexed { records: 2000, words: 8, key_words: vec![1] };
    let map = Blueprint::Polyfile { records: 2000, words: 8, key_bytes: vec![] };
    for (name, blueprint) in [("CHAIN", chain), ("MAP@", map)] {
        create(&site.path(name), &blueprint, false).unwrap();
        let mut ports: Vec<_> = (1..=8).map(|port| site.start("take_all", port)).collect();
        ports.iter_mut().for_each(|port| writeln!(port.child.stdin.as_mut().unwrap(), "{name}").unwrap());
        let output: Vec<String> = ports.into_iter().map(crate::Port::finish).collect();
        let taken: Vec<&str> = output.iter().flat_map(|records| records.split(' ').skip(1)).collect();
        let distinct: std::collections::BTreeSet<_> = taken.iter().collect();
        assert_eq!((taken.len(), distinct.len()), (2000, 2000));
    }
}

/// Ends up holding record 1, through one of two channels that both locked it.
fn hold() -> Result {
    open(1, "COUNT").and(open(2, "COUNT"))?;
    channel(1).record(0).read()?.end();
    channel(1).record(1).read()?.end();
    channel(2).record(1).delay(0).read()?.end();
    channel(2).record(2).read()?.unlock();
    close(2)?;
    print_line("held")?;
    input_text("").map(drop)
}

fn probe() -> Result {
    open(1, "COUNT")?;
    trap(0);
    for record in 0..3 {
        let locked = fails(|| channel(1).record(record).delay(1).write()?.number(1, SIX).unlock())?;
        print().number(if locked { error_number() } else { 0 }).end()?;
    }
    print().end_line().and(pause(0))?;
    print().number(channel(1).record(1).read()?.number(SIX, dec!(9))?).end_line()
}

fn a_lock_holds_other_ports_off_until_its_process_dies() {
    let site = with_counter();
    let mut holder = site.start("hold", 1);
    assert_eq!(holder.line(), "held");
    let mut prober = site.start("probe", 2);
    assert_eq!(prober.line(), "0  123  0");
    assert!(prober.child.try_wait().unwrap().is_none());
    drop(holder);
    assert_eq!(prober.finish(), "0");
}

fn rebuild() -> Result {
    (0..30).try_for_each(|_| {
        build(1, "[3:4] COUNT!")?;
        channel(1).record(1).write()?.number(7, SIX).end()?;
        close(1)
    })
}

fn scribble() -> Result {
    (0..40).try_for_each(|_| {
        open(1, "COUNT")?;
        channel(1).record(0).write()?.number(5, SIX).end()?;
        assert_eq!(channel(1).record(1).read()?.number(SIX, dec!(0))?, dec!(7));
        close(1)
    })
}

fn a_file_can_be_replaced_while_ports_open_and_write_it() {
    let site = Site::new();
    site.run("rebuild");
    let ports = [site.start("scribble", 1), site.start("rebuild", 2), site.start("scribble", 3)];
    ports.into_iter().for_each(|port| _ = port.finish());
    let file = rusqlite::Connection::open(site.path("COUNT")).unwrap();
    assert_eq!(file.query_row("PRAGMA integrity_check", (), |row| row.get::<_, String>(0)).unwrap(), "ok");
}

fn transmit(command: &str) -> Result {
    let mut status = dec!(-1);
    call_trxco(&mut [arg(&mut dec!(9)), arg(&mut string(30, command)?), arg(&mut status)], true)?;
    print().number(status).end()
}

fn dispatch() -> Result {
    transmit("DOUBLER\r2")?;
    transmit("DOUBLER\r3")?;
    send_signal(9, 21, -4)?;
    let answer = receive_signal(600)?;
    print().number(answer.port()).number(answer.first(dec!(0))).number(answer.second(dec!(0))).end()?;
    transmit("\\")?;
    transmit("BYE")
}

/// Multiplies one signal's values by the number that is typed ahead, and then idles.
fn doubler() -> Result {
    let (factor, signal) = (input_number("?")?, receive_signal(600)?);
    let [first, second] = [signal.first(dec!(0)), signal.second(dec!(0))].map(|value| trunc(value * factor));
    send_signal(signal.port(), first, second)?;
    pause(600)
}

fn trxco_starts_a_port_that_answers_signals() {
    assert_eq!(Site::new().start("dispatch", 4).finish(), "0 6 9 42 -8 0 0");
}

fn first_half() -> Result {
    build_text(1, "KEPT").and(build_text(2, "LOST"))?;
    channel(1).print()?.text("one").end()?;
    chain("SECOND_HALF two", false)
}

fn second_half() -> Result {
    let mut parameters = string(9, "")?;
    call_string(&mut [arg(&mut dec!(5)), arg(&mut parameters)])?;
    channel(1).print()?.tab(4)?.text(&parameters).end_line()?;
    close(1)
}

fn channels_stay_open_over_chain() {
    let site = Site::new();
    site.run("first_half");
    assert_eq!(std::fs::read_to_string(site.path("KEPT")).unwrap(), "one two\n");
    assert_eq!(std::fs::read_dir(site.path("")).unwrap().count(), 1);
}

fn greet_7() -> Result {
    send_signal(7, 1, 2)
}

fn listen() -> Result {
    print_line("logged on")?;
    input_text("")?;
    print().number(receive_signal(0)?.port()).end_line()
}

fn a_signal_reaches_only_the_run_that_it_was_sent_to() {
    let site = Site::new();
    // The first listener has no `.iris` yet in which to announce itself.
    for (is_sent_first, sender) in [(false, "0"), (true, "-1"), (false, "0")] {
        if is_sent_first {
            site.run("greet_7");
        }
        let mut listener = site.start("listen", 7);
        assert_eq!(listener.line(), "logged on");
        if !is_sent_first {
            site.run("greet_7");
        }
        assert_eq!(listener.ask(""), sender);
    }
}
