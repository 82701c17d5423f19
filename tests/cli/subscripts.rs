//! A subscript that only an earlier check proves must not be used before that check.

use crate::support::Folder;

/// In each, the first use of `I` finds it out of range, and the later ones then need no check.
const STATEMENTS: [&str; 9] = [
    "A(I)=A(I)+B(I)",
    "A(B(I))=C(I)",
    "X=A(I): Y=B(I): GOSUB 90: PRINT Y",
    "Y=A(I): X=B(I): GOSUB 80",
    "X=A(I): X$=S$(I): GOSUB 70",
    "FOR K=A(I) TO B(I) STEP -1: PRINT K: NEXT",
    "FOR K=A(I) TO B(I): PRINT K: NEXT",
    "IF A(I)<=9 THEN IF A(I)>=1 THEN PRINT 1",
    "PRINT 7-(B(I)+1)*INT(7/(B(I)+1))",
];

#[test]
fn a_bad_subscript_is_the_dialects_error_and_never_a_panic() {
    let folder = Folder::with(&[]);
    for (number, statement) in STATEMENTS.iter().enumerate() {
        let start = "10 DIM A(5),B(5),C(5),S$(5): INPUT N%: I=N%";
        let rest = "30 END\n70 PRINT X;X$: RETURN\n80 PRINT X;Y: RETURN\n90 PRINT X: RETURN";
        folder.write(&format!("p{number}.bas"), format!("{start}\n20 {statement}\n{rest}\n"));
        folder.write(&format!("p{number}.stdin"), "9\n");
    }
    folder.run("test . --dialect microsoft --bless", 0);
    for (number, statement) in STATEMENTS.iter().enumerate() {
        let message = folder.read(&format!("p{number}.stderr"));
        assert!(message.contains("Subscript out of range in 20"), "{statement}: {message}");
    }
}
