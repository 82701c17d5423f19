10 REM WEND leads out of a FOR loop and back to its head
20 WHILE I<2:I=I+1:FOR J=1 TO 1:PRINT I;J:WEND:NEXT
30 FOR I=1 TO 2:PRINT "once":CLEAR:NEXT
