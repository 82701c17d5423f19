10 REM A step of 0 never ends a loop, on whichever side of the limit it is
20 FOR I=5 TO 1 STEP 0:N=N+1:IF N=3 THEN 40
30 NEXT:PRINT "ended"
40 READ S:FOR J%=1 TO 3 STEP S:PRINT J%;:J%=J%+2:IF J%>6 THEN 60
50 NEXT:PRINT "ended"
60 PRINT N;I;J%
70 DATA 0
