30 print "third";a1;A1$ ! a comment \ PRINT "NO"
10 PRINT "REPLACED"
10 P R I N T "FIRST" \ DIM A1$(9), B[2)
20 REM a remark takes the rest \ PRINT "NO"
25 A1=4E-16 \ LETA1$="a!b\101\" \ a1$[4]="\301\''"
40 FORI=1TO3STEP2\PRINTI;\NEXTI\PRINT
50 IFI=5THEN9999
60 PRINT "NO"
9999 B(1)=.5 \ PRINT B[1];"IT'S"
