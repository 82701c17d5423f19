0 REM Blanks, case, separators and comments \ print "after rem"

5
100 ' it's only a comment with a " in it
110 FORI=ATOTSTEPS+1\PRINTI;\NEXTI
120 P R I N T "Kept  As ""typed"" \ '" ' comment \ print 1 2 . 5 e 1;.5;-7.0e3
130 b=1\b$="2"\b(2)=3\b$(1)="x"\b1=4\b1$="y"
140 print str$(b(val(b$)))&b$(b);b1;b1$;z;"[";z$;z$(10,10);"]";z(0)
150 if 1>2 then 180\print "a false if goes on"
160 go to 180
170 print "skipped"
180 data 1
190 library "old_subs"
99999 END
