10 REM An armed NEXT skips the rest of a pass, but after the last one the run goes on behind the error
20 IF ERR 0 NEXT I
30 FOR I=-1 TO 2
40 X=1/I/(I-2) \ PRINT I;
50 IF I>2 GOTO 70
60 NEXT I
70 PRINT
80 REM An armed DIM or DEF acts only after an error, in a subroutine too
90 IF ERR 0 DIM A$[5]
100 GOSUB 300 \ A$="AFTER" \ PRINT A$
110 IF ERR 0 DEF FNA(X)=X*2 \ PRINT "ARMED"
120 Y=FNA(1) \ PRINT Y;FNA(2)
130 IF ERR 0 IF SPC(8)=15 DIM 1%
140 X=1/Z \ N=2.5 \ PRINT N
150 REM So does an armed IF ERR
160 IF ERR 0 IF ERR 0 PRINT "AGAIN AT";SPC(10)
170 X=1/Z \ X=2/Z
180 REM IF ERR and its statement count as one
190 GOSUB 310 \ IF ERR 0 DIM B[3] \ PRINT "SKIPPED ONE"
200 END
300 A$="FIRST" \ PRINT LEN(A$) \ RETURN
310 RETURN 1
