10 REM RESUME NEXT enters a loop whose first test fails, and leaves it when a later one does
20 ON ERROR GOTO 200
30 DIM A(2):I=0
40 WHILE A(I)=0:PRINT I;:I=I+1
50 WEND:PRINT "left"
60 WHILE A(I)=0:PRINT "once";:I=I+1
70 WEND:PRINT "left"
80 REM RESUME tests again
90 AGAIN=1:N=2
100 WHILE 4/N>0:N=N-1:PRINT N;
110 WEND:PRINT "ended":AGAIN=0
120 REM A loop that can be jumped into is running after its first test has failed
130 IF AGAIN THEN 150
140 WHILE A(I)=1:I=0
150 PRINT "body";:WEND:PRINT
160 WHILE A$:PRINT "mismatch";
170 WEND:PRINT "left"
180 END
200 PRINT "(error";ERR;"in";ERL;")";
210 IF AGAIN THEN N=-1:RESUME ELSE RESUME NEXT
