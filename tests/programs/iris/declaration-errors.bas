10 REM The trap takes errors of FOR, NEXT, DIM and functions
20 IF ERR 0 PRINT "ERROR";SPC(8);"AT";SPC(10)
30 FOR I=1 TO 1/Z
40 NEXT I
50 DIM A[2],A$[2] \ DIM A[9] \ DIM A$[9]
60 FOR J=2 TO 1
70 DEF FNA(X)=1/X \ PRINT FNA(Z)
80 REM An argument is evaluated before its function is found to be undefined
90 PRINT FNU(1/Z)
100 PRINT FNU(1/(Z+1))
110 PRINT FNB(A[5]) \ PRINT FNB(A[1])
120 DEF FNB(X)=FNU(1/X) \ PRINT FNB(0) \ PRINT FNB(1)
