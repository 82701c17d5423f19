10 REM A function's names take their types when it is called
20 DEF FNH(X)=X/2+Y
30 DEF FNT(Z)=FNH(Z)*2
40 Y=.25:DEFINT X-Y:Y=10
50 PRINT FNH(2.6);FNT(1)
60 GOSUB 80:V=2.6:PRINT V
70 END
80 DEFINT V:RETURN
