10 DIM A$[12],B$[5],C$[20]
20 B$="TOO LONG" \ PRINT B$;LEN(B$);LEN(A$)
30 A$="ONE TWO SIX" \ PRINT A$[5];"/";A$[5,7];"/";A$[12];"/";LEN(A$[9,12])
40 A$[5,7]="2" \ PRINT A$ \ A$[1,3]="ELEVEN" \ PRINT A$
50 A$[4]="!" \ PRINT A$;"/";A$[6]
60 A$="-",A$ \ PRINT A$ \ A$=A$[11],"X" \ PRINT A$
70 C$=A$,B$[1,3],"." \ C$[LEN(C$)+1]=C$[3,4] \ PRINT C$
80 IF "AB"<"AB " IF "a">"Z" IF A$,B$="--XTOO L" IF B$<>"" IF B$>="TOO" IF B$<="TOP" PRINT "ORDERED"
90 C$="  -12.5E1KG" \ N=C$ \ M="X1" \ K=C$[4,4] \ PRINT N;M;K
100 C$=-1/4 \ B$=1234567 \ PRINT "[";C$;"][";B$;"]"
110 C$="ABCDEFGH" \ C$[2,6]=N \ PRINT C$
120 C$="A\215\B\101\\377\C" \ PRINT C$;LEN(C$)
130 C$="ABCDEF" \ C$[LEN(C$)-1,LEN(C$)]=C$[1,LEN(C$)-4] \ PRINT C$
140 C$=LEN(C$) \ C$=LEN(C$) USING "##" \ PRINT C$
