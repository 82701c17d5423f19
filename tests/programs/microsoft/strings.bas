10 REM The string functions
20 A$="ABCDEF"
30 PRINT LEN(A$);LEFT$(A$,2);RIGHT$(A$,2);MID$(A$,3,2);MID$(A$,5);"[";MID$(A$,9);LEFT$(A$,0);"]";RIGHT$(A$,99)
40 PRINT INSTR(A$,"CD");INSTR(4,A$,"CD");INSTR(A$,"");INSTR(3,A$,"");INSTR(7,A$,"");INSTR("","")
50 PRINT STRING$(3,"xy");STRING$(2,65);SPACE$(2);CHR$(66);ASC("a");ASC(CHR$(200))
60 PRINT STR$(5);STR$(-.5);STR$(1#/3);"|";HEX$(255);" ";HEX$(-1);" ";OCT$(8);" ";HEX$(65535!)
70 PRINT VAL(" 1 2.5x");VAL("&HFF");VAL("-1E2");VAL("x");VAL("");VAL("1234567890.5")
80 MID$(A$,2)="xy":MID$(A$,5,1)="12":MID$(A$,6)="long":PRINT A$
90 LSET A$="L":PRINT A$;"|";:RSET A$="R":PRINT A$
100 PRINT CVI(MKI$(-2));ASC(MKI$(258));CVS(MKS$(1.5));CVD(MKD$(1#/3));LEN(MKS$(0));ASC(RIGHT$(MKS$(1),1))
