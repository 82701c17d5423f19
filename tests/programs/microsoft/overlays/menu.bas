10 REM Each overlay replaces the last, and calls back into this program
20 DEFSTR N:N="TOTAL":CHAIN MERGE "FIRST",100,ALL,DELETE 100-190
50 PRINT N;T:RETURN
100 PRINT "not merged"
190 END
