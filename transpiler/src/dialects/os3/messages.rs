//! What the OS/3 compiler said about the faults that bas2rs finds.

use crate::diagnostic::{Case, Code, Policy};

pub const POLICY: Policy = Policy {
    code_messages: &[
        (Code::Matrix, "BA013 SAME MATRIX APPEARS ON BOTH SIDES OF EQUAL SIGN"),
        (Code::MissingRoutine, "BA023 REFERENCED SUBROUTINES NOT FOUND IN LIBRARIES"),
        (Code::MissingLine, "BA024 UNDEFINED LINE"),
        (Code::MissingEnd, "BA025 END STATEMENT IS MISSING OR MISPLACED"),
        (Code::Syntax, "BA026 UNCORRECTED ERROR IN SOURCE"),
        (Code::SecondDim, "BA028 SECOND DEFINITION OF AN ARRAY NOT ALLOWED"),
        (Code::ArrayRank, "BA029 NUMBER OF SUBSCRIPTS FOR ARRAY INCORRECT"),
        (Code::JumpAcrossFunction, "BA031 GOTO INTO OR OUT OF FUNCTION DEFINITION"),
        (Code::NestedDef, "BA032 FUNCTION DEFINITION WITHIN A FUNCTION"),
        (Code::SecondDef, "BA033 SECOND DEFINITION OF THE SAME FUNCTION"),
        (Code::DefAfterUse, "BA035 DEF MUST PRECEDE REFERENCE IF LOCALS ARE USED"),
        (Code::StrayFnEnd, "BA038 \"FNEND\" FOUND WITHOUT FUNCTION DEFINITION"),
        (Code::LoopNesting, "BA039 INCORRECT NESTING OF FOR-NEXT STATEMENT"),
        (Code::ForWithoutNext, "BA039 INCORRECT NESTING OF FOR-NEXT STATEMENT"),
        (Code::ResultOutsideFunction, "BA040 FUNCTION ASSIGNMENT MUST APPEAR WITHIN FUNCTION"),
        (Code::Arguments, "BA041 PARAMETER TYPE MIS-MATCH"),
        (Code::CallArguments, "BA046 NUMBER OF ARGUMENTS INCONSISTENT"),
        (Code::SubName, "BA047 SUB NAME IS GREATER THAN 8 CHARACTERS"),
        (Code::MisplacedSub, "BA049 A SUB STATEMENT OCCURRED BEFORE AN END"),
        (Code::AfterEnd, "BA050 STATEMENT FOLLOWING END/SUBEND NOT SUB/REM"),
        (Code::StraySubEnd, "BA054 \"SUBEND\" OR \"SUBEXIT\" NOT IN A SUB"),
        (Code::MissingFnEnd, "BA056 \"FNEND\" STATEMENT MISSING"),
        (Code::UndefinedFunction, "BA057 FUNCTION HAS NOT BEEN DEFINED"),
        (Code::Recursion, "BA119 RECURSIVE FUNCTION CALLS NOT ALLOWED"),
    ],
    case_messages: &[
        (Case::WantsSimpleVariable, "BA036 SIMPLE VARIABLE INCONSISTENT WITH CALL"),
        (Case::OtherFunctionsResult, "BA037 FUNCTION ASSIGNMENT DOES NOT MATCH FUNCTION NAME"),
        (Case::WantsFile, "BA041 PARAMETER TYPE MIS-MATCH"),
        (Case::PassedFunctionMisused, "BA041 PARAMETER TYPE MIS-MATCH"),
        (Case::WantsArray, "BA042 DIMENSIONS INCONSISTENT IN SUB CALL"),
        (Case::PassedBeforeDef, "BA044 FUNCTION DEF MUST PRECEDE USE IN \"CALL\""),
        (Case::SubCallsItself, "BA045 SUBROUTINE CALLING ITSELF"),
        (Case::SecondSub, "BA051 SECOND DEFINITION OF SUB - DEFINITION IGNORED"),
        (Case::WantsFunction, "BA053 FUNCTION EXPECTED IN CALL OR SUB LINE"),
        (Case::SubExitInFunction, "BA055 \"SUBEXIT\" NOT ALLOWED IN FUNCTION DEFINITION"),
        (Case::TabInUsing, "BA165 \"TAB\" MAY NOT BE USED WITH \"PRINT USING\""),
        (Case::UsingInUsing, "BA166 SEMICOLON IS EXPECTED HERE, THEN THE NEXT USING"),
    ],
    ..Policy::USUAL
};
