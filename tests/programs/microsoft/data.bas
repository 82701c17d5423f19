10 REM READ, DATA and RESTORE
20 READ A,B%,C#,A$,B$,C$,D$,E:PRINT A;B%;C#;"[";A$;"][";B$;"][";C$;"][";D$;"]";E
30 DATA 1.5,2.5,.1,  two words  ," a,b: ",,1E2,:PRINT "after DATA"
40 RESTORE 50:READ A,B:PRINT A;B
50 REM
60 DATA &H10,-3 0
70 RESTORE:READ A$,I,V(I):PRINT A$;V(3)
