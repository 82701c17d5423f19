10 REM COMMON passes by name and type, and files stay open
20 COMMON N,T$,V(),K%
30 DEFINT W:DIM V(20):N=1.5:T$="text":V(20)=3:K%=4:W=5:LOST=6:X=RND
40 OPEN "O",1,"LOG":PRINT #1,"first"
50 CHAIN "SECOND",30
