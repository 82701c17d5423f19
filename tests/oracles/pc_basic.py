#!/usr/bin/env python3
"""Compare `--arithmetic original` with PC-BASIC on random operations, conversions and expressions.

    pc_basic.py BAS2RS [--seed N] [--pairs N] [--expressions N] [--keep FOLDER]

It needs the `pcbasic` package. With --keep it leaves the programs, and what PC-BASIC printed, as a test.
"""

import argparse
import io
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import pcbasic

# Each pair of operands goes through every operation. Bytes show what printing would round away.
# PC-BASIC does not round a number up into the last place of a USING field, so line 90 avoids such numbers.
OPERATIONS = '''10 REM OPERATIONS AND CONVERSIONS ON RANDOM OPERANDS
20 READ N:FOR I=1 TO N:READ A$,B$:A=VAL(A$):B=VAL(B$):C#=VAL(A$+"#"):D#=VAL(B$):D#=D#/7
30 PRINT A;B;A+B;A-B;A*B;A/B
40 X$=MKS$(A+B)+MKS$(A-B)+MKS$(A*B)+MKS$(A/B)+MKS$(D#)+MKS$(A):GOSUB 200
50 PRINT C#;D#;C#+D#:PRINT C#-D#;C#*D#;C#/D#
60 X$=MKD$(C#+D#)+MKD$(C#*D#)+MKD$(C#/D#):GOSUB 200
70 PRINT SQR(ABS(A));LOG(ABS(B));SIN(A);COS(B);ATN(A)
80 PRINT INT(A);FIX(B);A^2;A^3;ABS(B)^.3
90 IF ABS(A)>.01 AND ABS(A)<30000 THEN PRINT CINT(A);:PRINT USING " #####.## ";A;:PRINT USING "#####.#####";C#;
100 PRINT USING " ##.###^^^^";B:NEXT:END
200 FOR J=1 TO LEN(X$):PRINT RIGHT$("0"+HEX$(ASC(MID$(X$,J))),2);:NEXT:PRINT:RETURN
'''


def numeral(rng: random.Random, most_digits: int) -> str:
    digits = str(rng.randrange(1, 10 ** rng.randint(1, most_digits)))
    point = rng.randint(0, len(digits))
    text = f"{digits[:point]}.{digits[point:]}".rstrip(".")
    return text + (f"E{rng.randint(-4, 3)}" if rng.random() < 0.2 and len(digits) < 8 else "")


def operations(rng: random.Random, pairs: int) -> str:
    def operand() -> str:
        return rng.choice(["", "", "-"]) + numeral(rng, 9)

    rows = [f"{1001 + row} DATA {operand()},{operand()}\n" for row in range(pairs)]
    return f"{OPERATIONS}1000 DATA {pairs}\n{''.join(rows)}"


def expression(rng: random.Random, depth: int) -> str:
    if depth == 0 or rng.random() < 0.15:
        return rng.choice([numeral(rng, 4), numeral(rng, 7), numeral(rng, 3) + "0", ".1#", "A", "D#", "K%"])
    left, right = expression(rng, depth - 1), expression(rng, depth - 1)
    forms = ["({}+{})", "({}-{})", "{}*{}", "{}/(ABS({})+.3)", "INT({})", "CSNG({})", "CDBL({})", "SQR(ABS({}))"]
    return rng.choices(forms, [4, 4, 4, 4, 1, 1, 1, 1])[0].format(left, right)


def expressions(rng: random.Random, count: int) -> str:
    rows = [f"{100 + row} PRINT {expression(rng, 2)}\n" for row in range(count)]
    return "10 REM RANDOM EXPRESSIONS\n20 A=19.99:D#=1/3#:K%=37\n" + "".join(rows)


def by_pc_basic(program: str) -> str:
    output = io.BytesIO()
    with pcbasic.Session(input_streams=None, output_streams=output) as session:
        session.execute(program)
        session.execute("RUN")
    return output.getvalue().decode().replace("\r\n", "\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bas2rs")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--pairs", type=int, default=300)
    parser.add_argument("--expressions", type=int, default=500)
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()

    rng = random.Random(options.seed)
    programs = {"operations": operations(rng, options.pairs), "expressions": expressions(rng, options.expressions)}
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        for name, program in programs.items():
            (folder / f"{name}.bas").write_text(program)
            (folder / f"{name}.stdout").write_text(by_pc_basic(program))
        flags = ["--dialect", "microsoft", "--arithmetic", "original"]
        return subprocess.run([options.bas2rs, "test", folder, *flags]).returncode


if __name__ == "__main__":
    sys.exit(main())
