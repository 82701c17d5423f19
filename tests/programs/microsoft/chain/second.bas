10 REM ALL passes every variable
20 PRINT "no"
30 PRINT N;T$;V(20);K%;K;W%;LOST;RND
40 PRINT #1,"second":W=2.5:DIM S$(2,2):S$(2,2)="all"
50 CHAIN "THI"+"RD",,ALL
