//! Every kind of diagnostic, with its hint and its explanation.
//!
//! An `E` code is an error, unless the dialect's own system let the program run. A `W` code is
//! always a warning. Numbers are never reused.

macro_rules! codes {
    ($($id:literal $name:ident $title:literal $hint:literal $explanation:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $($name),*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn id(self) -> &'static str {
                match self { $(Self::$name => $id),* }
            }

            pub fn title(self) -> &'static str {
                match self { $(Self::$name => $title),* }
            }

            pub fn hint(self) -> &'static str {
                match self { $(Self::$name => $hint),* }
            }

            pub fn explanation(self) -> &'static str {
                match self { $(Self::$name => $explanation),* }
            }
        }
    };
}

codes! {
    "E0001" Syntax "syntax error"
        "compare the line with the listing; a scan often confuses 0 with O and 1 with I"
        "The line is not a statement of the dialect. The caret marks the first character that no reading accounts for.";
    "E0002" LineNumber "missing or invalid line number"
        "start every line with its number"
        "Each line begins with a whole number in the dialect's range. A line that was wrapped on paper must be joined again.";
    "E0003" LineOrder "lines out of order"
        "put the lines in ascending order, each number once"
        "This dialect's compiler read lines in file order and demanded ascending numbers.";
    "E0004" Character "character outside the dialect's set"
        "write it in capitals, or leave it out"
        "Minimal BASIC has capitals, digits, the blank and a fixed set of punctuation, in strings and remarks too.";
    "E0005" LineTooLong "line too long"
        "split the statement"
        "Minimal BASIC allows 72 characters on a line.";
    "E0006" Blanks "misplaced blanks"
        "put a blank before and after each keyword, and none before the line number"
        "Minimal BASIC demands blanks around keywords, and forbids them inside keywords, names and numbers.";
    "E0007" NotInDialect "feature of another dialect"
        "choose the program's own dialect with --dialect"
        "The statement or function exists in other dialects, but not in this one.";
    "E0008" Hardware "graphics or hardware access"
        "remove the statement, or translate with --defer-errors and replace it in the Rust"
        "Graphics, machine code, ports, joysticks and serial lines have no meaning away from the original machine, and are not translated.";
    "E0009" Limit "beyond a limit of bas2rs"
        "split the statement, array or file"
        "bas2rs refuses files, expressions and arrays far larger than those of real programs. docs/limits.md lists the limits.";
    "E0010" NotText "not a text file"
        "save or list the program as text on its own system"
        "The file is damaged, or binary in a form that bas2rs does not read. It reads text, and the tokenized programs of GW-BASIC, BASICA and BASIC-80.";
    "E0011" TypeMismatch "string and number mixed"
        "use a string where a string is wanted, and a number where a number is"
        "BASIC does not convert between strings and numbers by itself.";
    "E0012" MissingLine "jump to a missing line"
        "add the line, or correct the number"
        "A statement names a line that the program does not have. Where this is only a warning, taking the jump is a run-time error.";
    "E0013" LoopNesting "FOR and NEXT do not match"
        "give each FOR one NEXT on the same variable, and close inner loops first"
        "In this dialect FOR and NEXT pair in the text. Loops may nest but not cross, and an inner loop needs its own variable.";
    "E0014" ForWithoutNext "FOR without NEXT"
        "add the NEXT"
        "No NEXT closes this loop. Where this is only a warning, it is a run-time error when the NEXT is needed.";
    "E0015" JumpIntoLoop "jump into a FOR loop"
        "jump to the FOR itself"
        "Minimal BASIC lets a loop be entered only through its FOR.";
    "E0016" JumpAcrossFunction "jump into or out of a function"
        "keep a function's jumps between its DEF and FNEND"
        "A multi-line function is entered by calling it and left through FNEND.";
    "E0017" ArrayRank "wrong number of subscripts"
        "use the same number of subscripts everywhere"
        "An array has one number of dimensions throughout the program.";
    "E0018" SecondDim "array dimensioned twice"
        "remove one of the DIMs"
        "In this dialect DIM is a declaration, so each array has at most one. A SUB cannot dimension an array that it is given.";
    "E0019" ArrayBound "invalid bound in DIM"
        "give a whole constant that is not below the lowest subscript"
        "In this dialect DIM takes whole constants, and the array must have at least one element and fit the machine.";
    "E0020" DeclarationOrder "declaration after its use"
        "move the declaration above the first use"
        "Minimal BASIC wants OPTION before every array, and DIM and DEF before the first use of their name.";
    "E0021" NameClash "one name for an array and a variable"
        "rename one of them"
        "In Minimal BASIC a letter is a simple variable or an array, never both.";
    "E0022" UndefinedFunction "undefined function"
        "add its DEF"
        "No DEF defines this function. Where this is only a warning, calling it is a run-time error.";
    "E0023" SecondDef "function defined twice"
        "remove or rename one of the definitions"
        "In this dialect DEF is a declaration, so each function has one, and each of its parameters its own name.";
    "E0024" NestedDef "DEF inside a function"
        "close the first function with FNEND"
        "Multi-line functions cannot nest.";
    "E0025" MissingFnEnd "function without FNEND"
        "add FNEND after the function's last line"
        "A DEF without `=` begins a multi-line function, which FNEND must close.";
    "E0026" StrayFnEnd "FNEND without DEF"
        "remove it, or add the DEF"
        "FNEND closes a multi-line function, and none is open here.";
    "E0027" ResultOutsideFunction "function name assigned outside the function"
        "assign to a function's name only between its DEF and FNEND"
        "A multi-line function gives its result by assigning to its own name.";
    "E0028" Arguments "arguments do not fit"
        "give the number and types of arguments that the function takes"
        "A function is called with other arguments than it has parameters.";
    "E0029" Recursion "recursion"
        "rewrite it as a loop, or with GOSUB"
        "In this dialect a function or SUB may not call itself, directly or through others.";
    "E0030" MissingEnd "END missing"
        "end the main program with END"
        "The main program's last statement is END. Where this is only a warning, it is supplied.";
    "E0031" AfterEnd "statement after END"
        "use STOP to end the run earlier"
        "END or SUBEND closes a program. Only SUBs, where the dialect has them, may follow.";
    "E0032" MisplacedSub "SUB inside another program"
        "close the program above with END or SUBEND, and give each SUB its SUBEND"
        "A SUB starts after the END of the main program or the SUBEND of another SUB.";
    "E0033" StraySubEnd "SUBEND or SUBEXIT outside a SUB"
        "remove it, or add the SUB"
        "These statements leave a SUB, and SUBEXIT may not stand inside a function.";
    "E0034" SubName "invalid SUB name"
        "shorten the name"
        "A SUB's name has at most 8 characters in OS/3, and 32 in Multics.";
    "E0035" MissingRoutine "CALL of a routine that is not there"
        "translate the file that holds it together with this one; in Multics and IRIS you can also write it in src/external.rs"
        "No SUB of this name is among the files translated together. In Multics and IRIS you can supply it in Rust, in src/external.rs.";
    "E0036" CallArguments "CALL does not fit the SUB"
        "give one argument of the right kind for each parameter"
        "The arguments of a CALL must match the SUB's parameters in number, type and dimensions.";
    "E0037" Constant "constant out of range"
        "use a constant within the dialect's range of numbers"
        "The original machine could not hold this number.";
    "E0038" Data "invalid DATA"
        "give constants that the dialect allows, one between each two commas"
        "The item is empty, is a string where only numbers may stand, or needs quotation marks. In the B 1700 a READ also needs some DATA.";
    "E0039" Matrix "invalid MAT statement"
        "compute into another array, of the right type and shape"
        "The arrays of a MAT statement must suit the operation, and OS/3 does not multiply, invert or transpose in place.";
    "E0040" FileList "invalid FILES list"
        "name at most 16 files, each once, in at most 3 parts of 10 characters"
        "The B 1700 fixed its files at compile time, within these limits.";
    "E0041" DefAfterUse "DEF must come first"
        "move the DEF above this line"
        "OS/3 must have seen a function that has local variables, or is passed in a CALL, before its use.";
    "E0042" StringOrder "strings compared for order"
        "compare strings only with = and <>"
        "Minimal BASIC defines no order of characters.";
    "E0043" Encoding "unknown encoding"
        "name the encoding with --encoding"
        "The file is not UTF-8, and its bytes mean different things in the encodings that it could have.";
    "E0044" Command "command that cannot be carried out"
        "correct the command, or remove it"
        "A command of an OS/3 batch stream or a control card of a B 1700 deck is malformed or has nothing to work on, and what follows depends on it.";
    "E0045" MissingModule "OLD, MERGE or RUNOLD of a program that is not there"
        "translate the stream together with the file whose stem is the program's name"
        "A batch stream can load a program that it has saved earlier, or one of the files that are translated together with it.";
    "E0046" NamesFile "malformed names file, or invalid name"
        "write the name in small letters, digits and single underscores, as in `klingons_here`"
        "A names file is TOML with the tables [variables] and [routines]. Each name must be a Rust identifier in snake case, and no keyword.";
    "E0047" UnknownInNames "name for something that the program lacks"
        "`bas2rs names` lists what there is; renumbering the program does not change the names file"
        "The names file has a key that is no variable or line of its program. Strings and arrays are spelled \"A$\" and \"G()\".";
    "E0048" NameTaken "name that is taken"
        "choose another name"
        "A name from the names file must differ from those of the program's other variables and named functions, and from the runtime's functions that the Rust calls.";
    "E0060" ForeignDialect "a BASIC that bas2rs does not have"
        "rewrite the program for one of the six dialects; the other errors are those of the nearest"
        "No dialect accepts the file, and it has statements of DEC, HP, QuickBASIC, Applesoft or Commodore BASIC. Mending the lines that are refused may not be enough: RND, IF and strings can mean something else there.";
    "W0001" NeedsAllowSystem "starts another process"
        "translate with --allow-system if you trust the program"
        "Without --allow-system, a statement that would start another process is a run-time error.";
    "W0002" AmbiguousDialect "the dialect matters here"
        "say which it is with --dialect"
        "The program is valid in several dialects, and this line does not compute the same in all of them.";
    "W0003" Ignored "ignored"
        "remove it to silence this warning"
        "This has no effect in the translated program.";
    "W0004" Typography "typographic character"
        "replace it with the plain character"
        "A word processor has put a curly quotation mark or a no-break space into the program. It is read as the plain one.";
    "W0005" MissingProgram "CHAIN to a program that is not there"
        "translate both programs together"
        "A program can chain only to those that were translated with it. Reaching this statement is a run-time error.";
    "W0006" FailsIfReached "fails if it is reached"
        "correct the line; the original system ran the program until it got here"
        "The statement is sure to raise a run-time error, as it did on the original system.";
    "W0007" UncertainType "a name's type depends on the path"
        "give the name a type sign, or move the DEF statement to the program's start"
        "DEFINT and its like act when they are executed, and this line can be reached both with and without one. bas2rs takes the last one above it in the text.";
    "W0008" NotRenumbered "a line number that renumber cannot follow"
        "check this line by hand"
        "The statement names a line that is missing or is in another program, or computes with a line's number. Renumbering may change what it does.";
    "W0009" InputOrEdit "input or not"
        "put LIST between a run's input and the lines that edit the program"
        "On OS/3 a run took as many lines of its batch stream as it happened to read. bas2rs must decide beforehand where the input ends, and this line could be on either side.";
    "W0010" OtherPrecision "called in another precision"
        "give a routine and its callers the same --precision"
        "Multics programs of different precisions could not call each other. bas2rs translates a copy of the routine in the precision of its caller.";
    "W0011" Unreachable "much of the program can never run"
        "look for a GOTO, STOP or bad line that cuts it off; it is only comments in the Rust"
        "No path leads to a quarter or more of the statements. Some programs began with a jump to their instructions, which the user was meant to delete.";
    "W0012" NoFunction "no function can start at this line"
        "name another line, or take the entry out"
        "The names file names a line at which no subroutine starts, and the code from there on cannot be moved into a function. The entry has no effect.";
    "W0013" OtherArithmetic "the original computed something else"
        "translate with --arithmetic original to get the original's result"
        "By default numbers are the host's, which round in another way than the original machine's did. Here that can be seen to change what the program does.";
    "W0014" UnknownArithmetic "the original arithmetic is not known"
        "leave out --arithmetic original"
        "The B 1700's manual gives 9 digits and no rule of rounding, and prints no computed fraction. So there is nothing to be faithful to.";
    "W0015" InterpreterCommand "a command to the interpreter"
        "remove it to silence this warning"
        "SAVE, LIST, NEW and their like work on the program's text, which a translation does not have. Reaching one is a run-time error.";
    "W0020" ThinEvidence "may be a BASIC that bas2rs does not have"
        "find out which system the program ran on; if the dialect is right, say so with --dialect"
        "A dialect accepts the program, but little speaks for it, and something for a BASIC that bas2rs lacks. There the same lines may have done something else: in DEC's and HP's, RND(0) gives a new number, and in some of DEC's a false IF goes on after the next backslash.";
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_distinct() {
        assert!(Code::ALL.windows(2).all(|pair| pair[0].id() < pair[1].id()));
    }
}
