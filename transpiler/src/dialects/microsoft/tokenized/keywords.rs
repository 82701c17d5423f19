//! What the tokens stand for, and the keys of a protected file.

pub struct Interpreter {
    pub tokens: Page,
    /// The tokens of two bytes, by their first.
    pages: &'static [(u8, Page)],
    pub keys: ([u8; 13], [u8; 11]),
}

/// Runs of tokens: the first of each, and the keywords from there on.
pub struct Page(&'static [(u8, &'static str)]);

impl Page {
    pub fn keyword(&self, token: u8) -> Option<&'static str> {
        let (first, keywords) = self.0.iter().rfind(|(first, _)| *first <= token)?;
        keywords.split(' ').nth(usize::from(token - first))
    }
}

impl Interpreter {
    pub fn page(&self, prefix: u8) -> Option<&Page> {
        self.pages.iter().find(|(own, _)| *own == prefix).map(|(_, page)| page)
    }
}

const FIRST_STATEMENTS: &str = "END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM";
const FIRST_FUNCTIONS: &str = "LEFT$ RIGHT$ MID$ SGN INT ABS SQR RND SIN LOG EXP COS TAN ATN FRE INP";
const MORE_FUNCTIONS: &str = "POS LEN STR$ VAL ASC CHR$ PEEK SPACE$ OCT$ HEX$ LPOS CINT CSNG CDBL FIX";

/// BASICA has the same.
pub static GW_BASIC: Interpreter = Interpreter {
    tokens: Page(&[
        (0x81, FIRST_STATEMENTS),
        (0x90, "STOP PRINT CLEAR LIST NEW ON WAIT DEF POKE CONT"),
        (0x9C, "OUT LPRINT LLIST"),
        (0xA0, "WIDTH ELSE TRON TROFF SWAP ERASE EDIT ERROR RESUME DELETE AUTO RENUM"),
        (0xAC, "DEFSTR DEFINT DEFSNG DEFDBL LINE WHILE WEND CALL"),
        (0xB7, "WRITE OPTION RANDOMIZE OPEN CLOSE LOAD MERGE SAVE COLOR"),
        (0xC0, "CLS MOTOR BSAVE BLOAD SOUND BEEP PSET PRESET SCREEN KEY LOCATE"),
        (0xCC, "TO THEN TAB( STEP USR FN SPC( NOT ERL ERR STRING$ USING INSTR '"),
        (0xDA, "VARPTR CSRLIN POINT OFF INKEY$"),
        (0xE6, "> = < + - * / ^ AND OR XOR EQV IMP MOD \\"),
    ]),
    pages: &[
        (0xFD, Page(&[(0x81, "CVI CVS CVD MKI$ MKS$ MKD$"), (0x8B, "EXTERR")])),
        (
            0xFE,
            Page(&[
                (0x81, "FILES FIELD SYSTEM NAME LSET RSET KILL PUT GET RESET COMMON CHAIN"),
                (0x8D, "DATE$ TIME$ PAINT COM CIRCLE DRAW PLAY TIMER ERDEV IOCTL CHDIR MKDIR"),
                (0x99, "RMDIR SHELL ENVIRON VIEW WINDOW PMAP PALETTE LCOPY CALLS"),
                (0xA4, "NOISE PCOPY TERM LOCK UNLOCK"),
            ]),
        ),
        (
            0xFF,
            Page(&[(0x81, FIRST_FUNCTIONS), (0x91, MORE_FUNCTIONS), (0xA0, "PEN STICK STRIG EOF LOC LOF")]),
        ),
    ],
    keys: (
        [0xA9, 0x84, 0x8D, 0xCD, 0x75, 0x83, 0x43, 0x63, 0x24, 0x83, 0x19, 0xF7, 0x9A],
        [0x1E, 0x1D, 0xC4, 0x77, 0x26, 0x97, 0xE0, 0x74, 0x59, 0x88, 0x7C],
    ),
};

/// Release 5, as MBASIC for CP/M has it.
pub static BASIC_80: Interpreter = Interpreter {
    tokens: Page(&[
        (0x81, FIRST_STATEMENTS),
        (0x90, "STOP PRINT CLEAR LIST NEW ON NULL WAIT DEF POKE CONT"),
        (0x9D, "OUT LPRINT LLIST"),
        (0xA1, "WIDTH ELSE TRON TROFF SWAP ERASE EDIT ERROR RESUME DELETE AUTO RENUM"),
        (0xAD, "DEFSTR DEFINT DEFSNG DEFDBL LINE"),
        (0xB4, "WHILE WEND CALL WRITE COMMON CHAIN OPTION RANDOMIZE"),
        (0xBD, "SYSTEM"),
        (0xBF, "OPEN FIELD GET PUT CLOSE LOAD MERGE FILES NAME KILL LSET RSET SAVE RESET"),
        (0xCE, "TO THEN TAB( STEP USR FN SPC( NOT ERL ERR STRING$ USING INSTR ' VARPTR INKEY$"),
        (0xEF, "> = < + - * / ^ AND OR XOR EQV IMP MOD \\"),
    ]),
    pages: &[(
        0xFF,
        Page(&[
            (0x81, FIRST_FUNCTIONS),
            (0x91, MORE_FUNCTIONS),
            (0xAB, "CVI CVS CVD"),
            (0xAF, "EOF LOC LOF MKI$ MKS$ MKD$"),
        ]),
    )],
    keys: (
        [0xE1, 0x87, 0x23, 0x34, 0x58, 0x87, 0x99, 0x26, 0x65, 0x86, 0x1E, 0xD7, 0xFB],
        [0x2F, 0xC1, 0xFE, 0x7B, 0x84, 0x6E, 0x02, 0x78, 0x3B, 0xD7, 0x4A],
    ),
};
