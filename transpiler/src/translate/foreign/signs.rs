//! What gives away each of the BASICs that bas2rs does not have.

use super::statements::Statement;

pub struct System {
    pub name: &'static str,
    pub signs: &'static [Sign],
    /// What no program of it has.
    pub rules_out: fn(&Statement) -> bool,
}

pub struct Sign {
    /// `STRONG` if none of our dialects has it, and else `WEAK`.
    pub weight: u32,
    pub is_in: fn(&Statement) -> bool,
}

pub const WEAK: u32 = 1;
pub const STRONG: u32 = 2;

const fn weak(is_in: fn(&Statement) -> bool) -> Sign {
    Sign { weight: WEAK, is_in }
}

const fn strong(is_in: fn(&Statement) -> bool) -> Sign {
    Sign { weight: STRONG, is_in }
}

pub static ALL: [&System; 5] = [&QUICK, &DEC, &HP, &APPLESOFT, &COMMODORE];

/// BASIC-PLUS, BASIC-8 and the EduSystems.
pub static DEC: System = System {
    name: "DEC BASIC",
    rules_out: |it| it.starts(&["IFERR0", "IFERR1", "CLS", "LOCATE", "COLOR"]),
    signs: &[
        strong(|it| it.line.is_some() && (it.is(&["&"]) || it.code.starts_with("&\""))),
        strong(|it| it.starts(&["PRI\""])),
        strong(|it| it.is(&["RANDOM"])),
        strong(|it| it.starts(&["OPEN"]) && it.code.contains("ASFILE")),
        strong(|it| it.starts(&["DIM#", "INPUTLINE"]) && !it.is(&["INPUTLINE", "INPUTLINE$"])),
        strong(|it| it.line.is_some() && it.has_spaced("UNLESS")),
        strong(has_loop_after_it),
        weak(|it| it.has(&["LEFT(", "RIGHT(", "MID(", "NUM$(", "ASCII("])),
        weak(|it| it.starts(&["SLEEP"])),
        weak(|it| it.starts(&["CHANGE"]) && it.code.contains("TO")),
        weak(|it| it.has(&["RND(0)"])),
    ],
};

/// That of the HP 2000.
pub static HP: System = System {
    name: "HP BASIC",
    rules_out: |it| it.after.is_some() || it.starts(&["IFERR", "RETURN-"]),
    signs: &[
        strong(|it| it.starts(&["GOTO", "GOSUB"]) && it.has_spaced("OF")),
        strong(|it| it.starts(&["PRINT"]) && it.has(&["LIN(", "SPA("])),
        strong(|it| it.line.is_some() && it.starts(&["IMAGE", "ENTER#"])),
        strong(|it| {
            it.code.contains('=') && (it.has_spaced("MIN") || it.has_spaced("MAX")) && it.code.contains('[')
        }),
        weak(|it| it.code.starts_with("DIM") && it.code.contains('[')),
        weak(|it| it.code.starts_with("IF") && (it.code.contains("#\"") || it.code.contains("]#"))),
        weak(|it| it.code.starts_with("MAT") && it.code.contains("=ZER")),
        weak(|it| it.has(&["RND(0)"])),
    ],
};

/// With QBasic and their kin.
static QUICK: System = System {
    name: "QuickBASIC",
    rules_out: |_| false,
    signs: &[
        strong(|it| it.is(&["ENDIF", "ENDSUB", "ENDFUNCTION", "ENDSELECT", "ENDTYPE", "ENDDEF"])),
        strong(|it| it.starts(&["DECLARESUB", "DECLAREFUNCTION", "SELECTCASE", "DIMSHARED", "COMMONSHARED"])),
        strong(|it| it.is(&["DO", "LOOP", "EXITDO", "EXITFOR"])),
        strong(|it| {
            ["DOWHILE", "DOUNTIL", "LOOPWHILE", "LOOPUNTIL"].iter().any(|&word| it.code.starts_with(word))
        }),
        strong(|it| {
            it.starts(&["DIM"]) && ["ASINTEGER", "ASSTRING", "ASLONG"].iter().any(|&ty| it.code.contains(ty))
        }),
        weak(|it| it.line.is_none() && it.starts(&["CLS", "LOCATE", "COLOR", "SCREEN"])),
        weak(|it| {
            it.line.is_none() && it.starts(&["GOTO", "GOSUB"]) && it.code.ends_with(char::is_alphabetic)
        }),
        weak(|it| it.has(&["UCASE$(", "LCASE$(", "LTRIM$(", "RTRIM$("])),
    ],
};

static APPLESOFT: System = System {
    name: "Applesoft BASIC",
    rules_out: |it| it.starts(&["CLS", "LOCATE"]),
    signs: &[
        strong(|it| it.line.is_some() && it.is(&["HOME", "HGR", "HGR2", "GR", "INVERSE", "NORMAL", "FLASH"])),
        strong(|it| it.line.is_some() && it.starts(&["HTAB", "VTAB", "HPLOT", "HLIN", "VLIN"])),
        strong(|it| it.starts_with_number("ONERRGOTO") || it.starts_with_number("PR#")),
        strong(|it| it.starts_with_number("CALL-") || it.has(&["PEEK(-163", "POKE-163"])),
        weak(|it| it.code.starts_with("D$=CHR$(4)") || it.code.starts_with("PRINTCHR$(4)")),
        weak(gets_key),
    ],
};

static COMMODORE: System = System {
    name: "Commodore BASIC",
    rules_out: |it| it.after == Some('\\') || it.starts(&["CLS", "LOCATE", "DEFSEG"]),
    signs: &[
        strong(|it| it.starts(&["POKE5328", "POKE5327", "POKE5429", "POKE646,", "POKE59468,", "POKE36879,"])),
        strong(|it| it.starts_with_number("SYS")),
        strong(|it| it.starts_with_number("OPEN") && it.code.contains(',')),
        // Listings spell the keys that were typed into strings.
        strong(|it| {
            ["{CLR}", "{CLEAR}", "{HOME}", "{DOWN}", "{RVS"]
                .iter()
                .any(|key| it.written.to_uppercase().contains(key))
        }),
        weak(|it| it.code.starts_with("PRINTCHR$(147)")),
        weak(|it| it.has(&["TI$"])),
        weak(gets_key),
    ],
};

fn gets_key(statement: &Statement) -> bool {
    statement.starts(&["GET"]) && statement.code.ends_with('$')
}

/// As in `A(I)=0 FOR I=1 TO 9`.
fn has_loop_after_it(statement: &Statement) -> bool {
    let Some((before, after)) = statement.code.split_once("FOR") else { return false };
    let is_loop =
        after.split_once('=').is_some_and(|(name, bounds)| name.len() <= 3 && bounds.contains("TO"));
    is_loop && statement.has_spaced("FOR") && before.contains(['=', ';']) && !before.starts_with("IF")
}
