10 REM Without a trap, these go on with the largest number
20 PRINT 1/Z;-1/Z;1\Z;Z^-1
30 X=1E38:PRINT X*10;EXP(99)
